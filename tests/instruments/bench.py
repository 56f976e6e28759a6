"""A virtual rig on loopback, with the real drivers connected to it."""

from contextlib import contextmanager
from dataclasses import dataclass

from labrig_instruments.clock import VirtualClock
from labrig_instruments.connect import connect
from labrig_instruments.description import Device, RigDescription
from labrig_instruments.errors import LabrigError
from labrig_sim.bench import Bench
from labrig_sim.settings import Simulation
from labrig_sim.wire import Models, virtual_rig
from tests.rigs import simulated_description

RATE = 1e6


def simulated(lines=("confining",), gauges=(), transmit=True):
    window = {"duration": "20 us", "interval": "20 ns", "averages": 4}
    channels = {
        name: {**window, "receive": n, "transmit": 10 + n if transmit else None}
        for n, name in enumerate(["vp0", "vp90"], start=1)
    }
    return simulated_description("20 MPa", "60 MPa/min", lines, gauges, channels)


class Hands:
    """An operator who works the confining pump's valve when asked, and reads the true pressure."""

    def __init__(self, bench, declines=False):
        self.bench, self.declines, self.requests = bench, declines, []

    def confirm(self, request):
        self.requests.append(request)
        if self.declines:
            raise LabrigError("the operator declined")
        if request.startswith("Close") and "vessel" in request:
            self.bench.set_valve("confining", shut=True)
        elif request.endswith("open the valve between them."):
            self.bench.set_valve("confining", shut=False)
        elif "pulser o" in request or "switch it on" in request:
            self.bench.set_pulsing(not request.endswith("off."))
        elif request.startswith("Connect"):
            self.bench.select(request.rstrip(".").split()[-1], transmit=True)

    def read(self, request, dimension):
        self.requests.append(request)
        if request.startswith("Bring"):
            self.bench.drive("confining", float(request.split(" to ")[1].split()[0]) * 1e6)
            self.bench.clock.sleep(60)
        return self.bench.gauge("confining")


def with_keys(device, keys):
    """A device with more keys; or another device, if they name a driver."""
    return Device.model_validate(keys if "driver" in keys else {**device.as_written(), **keys})


@dataclass
class Lab:
    bench: Bench
    emulators: dict
    description: RigDescription
    hands: Hands

    def connect(self, **changes):
        """Keywords are `pulser`, `digitizer`, `switch`, a line or `gauges`, each with keys to change."""
        rig = self.description
        update = {
            role: with_keys(getattr(rig, role), changes.get(role, {}))
            for role in ("pulser", "digitizer", "switch")
        }
        update["pumps"] = {line: with_keys(pump, changes.get(line, {})) for line, pump in rig.pumps.items()}
        update["gauges"] = {
            name: with_keys(each, changes.get("gauges", {})) for name, each in rig.gauges.items()
        }
        return connect(rig.model_copy(update=update), self.bench.clock, self.hands)

    def heard(self, name):
        return b"\n".join(self.emulators[name].heard).decode("latin-1")


@contextmanager
def lab(description=None, **models):
    bench = Bench(Simulation(), VirtualClock())
    with virtual_rig(description or simulated(), bench, Models(**models)) as served:
        yield Lab(bench, served.emulators, served.description, Hands(bench))


def shoot(rig, channel="vp0", sweep=None):
    rig.pulser.stop()
    rig.switch.select(channel)
    rig.pulser.start()
    return rig.digitizer.acquire(channel, sweep or rig.sweeps[channel])
