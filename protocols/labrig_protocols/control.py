"""What a front end has asked of the engine, and sleeping so that a stop is seen at once."""

import time
from dataclasses import dataclass

from labrig_instruments.clock import Clock, VirtualClock
from labrig_protocols.trips import StopRequested

RESPONSE_TIME = 0.05  # real seconds; quicker than a person notices


@dataclass
class Control:
    """Plain flags with no lock, so that another thread or a signal handler may set them."""

    paused: bool = False
    stopping: bool = False
    measure_now: bool = False

    def check(self) -> None:
        if self.stopping:
            raise StopRequested

    def sleep(self, clock: Clock, seconds: float) -> None:
        speed = clock.speed if isinstance(clock, VirtualClock) else 1.0
        if speed is None and self.paused:
            time.sleep(RESPONSE_TIME)  # or virtual days would pass during a short pause
        longest = seconds if speed is None else RESPONSE_TIME * speed
        while seconds > 0 and not self.stopping:
            clock.sleep(min(seconds, longest))
            seconds -= longest
        self.check()
