"""Where on a trace the arrival can be, from the settings and the P wave's time."""

import math
from dataclasses import dataclass
from enum import Enum, auto

from labrig.picking.pick import PickSettings

LOWEST_VP_VS = math.sqrt(4 / 3)  # below this the bulk modulus would be negative
USUAL_VP_VS = math.sqrt(2)  # below this Poisson's ratio would be negative, which is rare
DELAY_TRUST = 0.7  # the delay is rough, may be another feature's, and is all there is in a face-to-face run


class Target(Enum):
    P = auto()
    S = auto()
    PRECURSOR = auto()


@dataclass(frozen=True)
class Search:
    """`usual_s` is the time from which an S wave would be no surprise, if the P time is known.

    `crowded`: crosstalk and coda may fill the record, so that it has no stretch of noise to judge by.
    """

    target: Target
    earliest: float = 0.0
    latest: float = math.inf
    usual_s: float | None = None
    crowded: bool = False


def target_of(settings: PickSettings) -> Target:
    return Target.PRECURSOR if settings.precursor else Target[settings.wave]


def search_for(settings: PickSettings, p_travel: float) -> Search:
    target = target_of(settings)
    if settings.window is not None:
        return Search(target, *settings.window)
    delay = settings.delay or 0.0
    if target is Target.S and p_travel > 0:
        earliest = DELAY_TRUST * delay + LOWEST_VP_VS * p_travel
        return Search(target, earliest, usual_s=delay + USUAL_VP_VS * p_travel)
    # A precursor crosses the buffers as a P wave, in about half of the S wave's delay.
    return Search(target, DELAY_TRUST * delay / (2 if target is Target.PRECURSOR else 1))
