"""The voltage at the receiver after one pulse, before noise."""

import math
import random
from dataclasses import dataclass

import numpy as np

from labrig_instruments.trace import Floats
from labrig_sim.loading import Loading
from labrig_sim.paths import WavePath
from labrig_sim.rocks import Rock
from labrig_sim.rocks.standards import METALS, Standard
from labrig_sim.settings import Simulation
from labrig_sim.wavelet import first_extremum, pulse, ringing

FULL_AMPLITUDE = 0.2  # volts, face to face with perfect contact
UNLOADED_CONTACT = 0.1  # so that the arrival grows tenfold in a cycle
CONTACT_PRESSURE = 20e6
POLARITY = {"P": 1.0, "S": -1.0}

CROSSTALK = 0.25  # volts
CROSSTALK_PITCH = 4.0  # times the centre frequency
CROSSTALK_DECAY = 1.5  # in its own periods

PRECURSOR = 0.06  # of the S arrival
PRECURSOR_TAIL = 0.3  # of the precursor
PRECURSOR_DECAY = 4.0  # periods

# Face to face, the buffers seat a little differently at each step, and now and then badly.
SEATING_SCATTER = 4e-9
BAD_SEATING = (0.08e-6, 0.25e-6)
_SEATING_STEP = 0.25e6

_BUFFER = Standard(METALS["aluminium"])


@dataclass(frozen=True)
class Damage:
    """What a torn jacket or a fracture does to the wave, as factors."""

    velocity: float = 1.0
    amplitude: float = 1.0


@dataclass(frozen=True)
class Transducers:
    simulation: Simulation
    rock: Rock

    def travel_time(self, path: WavePath, loading: Loading) -> float:
        """Across the sample, once."""
        length = self.rock.length(path) * (1 + self.rock.strain(path, loading))
        return length / self.rock.velocity(path, loading)

    def voltage(self, path: WavePath, times: Floats, loading: Loading, damage: Damage) -> Floats:
        closed = -math.expm1(-loading.stress.effective / CONTACT_PRESSURE)
        contact = UNLOADED_CONTACT + (1 - UNLOADED_CONTACT) * closed
        height = FULL_AMPLITUDE * POLARITY[path.wave] * contact * damage.amplitude
        waves = self._echoes if path.echo else self._transmitted
        crosstalk = ringing(times * self.simulation.frequency * CROSSTALK_PITCH, CROSSTALK_DECAY)
        return height * waves(path, times, loading, damage) + CROSSTALK * crosstalk

    def _transmitted(self, path: WavePath, times: Floats, loading: Loading, damage: Damage) -> Floats:
        """The direct wave, its first multiple, and on an S channel the converted P wave."""
        periods, travel = self._in_periods(path, times, loading, damage)
        reflected = self._reflection(path, loading) ** 2
        waves = pulse(periods, travel, self._q) + reflected * pulse(periods, 3 * travel, self._q)
        if path.wave == "S":
            periods, travel = self._in_periods(path.as_p, times, loading, damage)
            # The tail sets in once the precursor's own first cycle is over.
            tail = PRECURSOR_TAIL * ringing(periods - travel - 1, PRECURSOR_DECAY)
            waves += PRECURSOR * (pulse(periods, travel, self._q) + tail)
        return (1 - reflected) * waves

    def _echoes(self, path: WavePath, times: Floats, loading: Loading, damage: Damage) -> Floats:
        """From the plug's near face, and with the opposite sign from its far face."""
        periods, travel = self._in_periods(path, times, loading, damage)
        reflection = self._reflection(path, loading)
        return reflection * (pulse(periods) - (1 - reflection**2) * pulse(periods, 2 * travel, self._q))

    @property
    def _q(self) -> float:
        return self.simulation.q or self.rock.q

    def _in_periods(
        self, path: WavePath, times: Floats, loading: Loading, damage: Damage
    ) -> tuple[Floats, float]:
        """The times counted from the face-to-face onset, and the sample's travel time."""
        delay = path.buffer_delay(loading.stress.confining) + self._seating(path, loading)
        frequency = self.simulation.frequency
        travel = self.travel_time(path, loading) / damage.velocity
        return (np.asarray(times) - delay) * frequency + first_extremum(), travel * frequency

    def _reflection(self, path: WavePath, loading: Loading) -> float:
        """The coefficient at a buffer's face, for a wave that comes from the buffer."""
        sample, buffer = (each.density * each.velocity(path, loading) for each in (self.rock, _BUFFER))
        return (sample - buffer) / (sample + buffer)

    def _seating(self, path: WavePath, loading: Loading) -> float:
        """Drawn from the step itself, so that it stays the same for as long as a pressure is held."""
        if self.simulation.rock != "face-to-face":
            return 0.0
        step = [round(load / _SEATING_STEP) for load in (loading.stress.effective, loading.unloaded)]
        chance = random.Random(f"{self.simulation.seed} {path.buffers} {path.wave} {step}")
        if chance.random() < self.simulation.outliers:
            return chance.uniform(*BAD_SEATING)
        return chance.gauss(0.0, SEATING_SCATTER)
