"""The suite's mean waveform about the tracked feature.

Noise averages away in it, and so does a precursor, which moves against the S wave. A half-cycle that
belongs to the arrival does not. So it can show a first half-cycle that no single trace does.
"""

import math

import numpy as np

from labrig.picking.onset import SMALLEST_LOBE
from labrig.picking.search import Target
from labrig.picking.tracking import Link

PHASES = np.arange(-64, 25) / 16  # periods from the feature
AHEAD = (PHASES >= -0.7) & (PHASES <= -0.25)  # where an earlier half-cycle would be
EARLIER = PHASES < -0.85
AMPLE = 5.0  # a clearer trace counts for little more, or a few of them would speak for the suite
FEWEST_POINTS = 8  # of the earlier part, to judge by
STANDS_OUT = 3.5  # times the RMS of the earlier part
CONVERTED = 0.2  # of the largest swing: on an S channel, converted energy this large may run just ahead
FULL_GROWN = 0.5  # of the largest swing. A first half-cycle is seldom so large, so less evidence will do:
SUSPECT = 1.2  # times the RMS of the earlier part, and
LEAST_AHEAD = 0.12  # of the tracked half-cycle


class Stack:
    def __init__(self, sign: float) -> None:
        self._sign = sign
        self._sum = np.zeros(PHASES.size)

    def add(self, link: Link) -> None:
        background, template = link.measurement.background, link.template
        height = abs(link.pick.amplitude)
        if background is None or not height > 0:
            return
        strip = template.strip
        positions = strip.position(template.time) + PHASES * (template.period / strip.interval)
        wave = np.interp(positions, np.arange(strip.smooth.size), strip.smooth)
        wave -= background.level(0.0) + background.slope * positions
        wave[positions < background.first] = 0.0
        # Each trace counts by its squared signal-to-noise ratio, up to a point.
        self._sum += wave * (self._sign / height / ((background.rms / height) ** 2 + AMPLE**-2))

    def shows_earlier_lobe(self, target: Target) -> bool:
        earlier = self._sum[EARLIER & (self._sum != 0)]
        feature = float(self._sum[PHASES == 0][0])
        if earlier.size < FEWEST_POINTS or not feature > 0:
            return False
        ahead = -float(self._sum[AHEAD].min())
        background = math.sqrt(earlier.dot(earlier) / earlier.size)
        largest = float(np.abs(self._sum[PHASES >= 0]).max())
        if feature > FULL_GROWN * largest and ahead > max(SUSPECT * background, LEAST_AHEAD * feature):
            return True
        least = (SMALLEST_LOBE if target is Target.P else CONVERTED) * largest
        if target is Target.S and feature < least:
            # The tracked half-cycle is as small as converted energy, and may be one more of its swings.
            least = CONVERTED * feature
        return ahead > max(STANDS_OUT * background, least)
