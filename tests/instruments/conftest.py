import threading

import pytest

from labrig_instruments.transport import VisaPort

BRIEF = 0.05  # s


@pytest.fixture
def spoil(monkeypatch):
    """Inject a mishap, and cut short the wait for that reply alone.

    A short timeout for the whole link would also strike sound replies, whenever the machine is busy.
    """

    def spoil(emulator, mishap, on):
        emulator.inject(mishap, on=on)
        obeyed, hurried = threading.Event(), set()
        receive, write, wait_at_most = emulator.receive, VisaPort.write, VisaPort._wait_at_most

        def receiving(data):
            outputs = receive(data)
            if on.encode() in data:
                obeyed.set()
            return outputs

        def writing(port, data):
            hurried.discard(port)
            doomed = on.encode() in data and not obeyed.is_set()
            write(port, data)
            if doomed:
                assert obeyed.wait(60)
                hurried.add(port)

        def waiting(port, timeout):
            wait_at_most(port, BRIEF if port in hurried else timeout)

        monkeypatch.setattr(emulator, "receive", receiving)
        monkeypatch.setattr(VisaPort, "write", writing)
        monkeypatch.setattr(VisaPort, "_wait_at_most", waiting)

    return spoil
