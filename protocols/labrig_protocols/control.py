"""What a front end has asked of the engine, and sleeping so that a stop is seen at once."""

import time
from collections.abc import Callable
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


class WatchfulClock:
    """The clock to give to real drivers: the engine gets a turn whenever one of them sleeps."""

    def __init__(self, clock: Clock) -> None:
        self.meanwhile: Callable[[], None] | None = None
        self._clock = clock

    def now(self) -> float:
        return self._clock.now()

    def sleep(self, seconds: float) -> None:
        end = self.now() + seconds
        while self.meanwhile is not None and end - self.now() > RESPONSE_TIME:
            self._clock.sleep(RESPONSE_TIME)
            self.meanwhile()
        self._clock.sleep(end - self.now())
        if self.meanwhile is not None:
            self.meanwhile()
