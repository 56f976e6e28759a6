"""Time, real or virtual. Whatever waits takes a clock, so that twelve hours can pass in a second."""

import time
from typing import Protocol


class Clock(Protocol):
    def now(self) -> float:
        """Seconds from an arbitrary origin; never goes back."""

    def sleep(self, seconds: float) -> None: ...


class SystemClock:
    def now(self) -> float:
        return time.monotonic()

    def sleep(self, seconds: float) -> None:
        time.sleep(max(seconds, 0.0))


class VirtualClock:
    """Moves only when slept on. With a `speed`, it also takes real time, that many times less of it."""

    def __init__(self, start: float = 0.0, speed: float | None = None) -> None:
        self._now = start
        self.speed = speed

    def now(self) -> float:
        return self._now

    def sleep(self, seconds: float) -> None:
        seconds = max(seconds, 0.0)
        if self.speed is not None:
            time.sleep(seconds / self.speed)
        self._now += seconds
