"""The virtual bench: vessel, rock and transducers, behind no instrument in particular.

The in-process instruments and the wire emulators both work through this class. Every method first
brings the bench up to the clock's time, and holds a lock, so server threads may share one bench.
"""

import random
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cache

import numpy as np
from pydantic import TypeAdapter, ValidationError

from labrig_instruments.clock import Clock
from labrig_instruments.errors import InputError
from labrig_instruments.roles import PumpFault, Quantity
from labrig_instruments.trace import Floats, Line, Tones
from labrig_sim.hydraulics import MAX_RATE
from labrig_sim.loading import Loading
from labrig_sim.mixing import mixing_voltage
from labrig_sim.paths import WavePath, wave_path
from labrig_sim.rocks import rock_of
from labrig_sim.settings import Fault, FaultKind, Link, Simulation
from labrig_sim.transducers import Damage, Transducers
from labrig_sim.vessel import Extremes, Vessel

ROOM_TEMPERATURE = 295.15
# The standard deviations of readings, in SI.
PRESSURE_NOISE = 1e3
TEMPERATURE_NOISE = 0.01
SHORTENING_NOISE = 0.05e-6
AMPLIFIER_OFFSET = 2e-3  # volts

FRACTURE_SHORTENING = 1e-3
_DAMAGE: dict[FaultKind, Damage] = {
    "sample failure": Damage(velocity=0.75, amplitude=0.2),
    "torn jacket": Damage(velocity=1.03, amplitude=0.5),
}


@dataclass(frozen=True)
class PumpReading:
    """A pump as its own sensors see it."""

    pressure: float
    setpoint: float | None
    running: bool
    volume: float  # left in the cylinder
    capacity: float
    flow: float  # out of the cylinder
    limit: float | None
    fault: PumpFault | None


@dataclass
class _State:
    vessel: Vessel
    channel: str | None = None
    pulsing: bool = False
    tones: Tones | None = None
    # Noise is drawn from the seed and these counts, so a snapshot needs no generator's state.
    shots: int = 0
    readings: int = 0
    spoiled_calls: dict[str, int] = field(default_factory=dict)


@cache
def _state_as_json() -> TypeAdapter[_State]:
    return TypeAdapter(_State)


class Bench:
    def __init__(self, simulation: Simulation, clock: Clock) -> None:
        self.simulation = simulation
        self.clock = clock
        self._transducers = Transducers(simulation, rock_of(simulation))
        self._faults = list(simulation.faults)
        self._state = _State(Vessel.empty(simulation))
        self._updated = clock.now()
        self._lock = threading.RLock()

    @contextmanager
    def _now(self) -> Iterator[_State]:
        with self._lock:
            now = self.clock.now()
            self._state.vessel.advance(now - self._updated, self._faults)
            self._updated = now
            yield self._state

    # Pumps and gauges

    def pump(self, line: Line) -> PumpReading:
        with self._now() as state:
            pump = state.vessel.lines[line]
            pressure = pump.pump_pressure + self._reading_noise(PRESSURE_NOISE)
            flow = pump.flow if pump.running else 0.0
            return PumpReading(
                pressure,
                pump.setpoint,
                pump.running,
                pump.volume,
                pump.capacity,
                flow,
                pump.limit,
                pump.fault,
            )

    def drive(self, line: Line, target: float, rate: float = MAX_RATE) -> None:
        """Run the pump towards `target` at `rate` (Pa/s), or as fast as it can, and then hold."""
        with self._now() as state:
            pump = state.vessel.lines[line]
            pump.setpoint, pump.rate = max(target, 0.0), min(rate, MAX_RATE)
            pump.running, pump.fault = True, None
            setpoints = state.vessel.extremes.setpoint
            setpoints[line] = max(setpoints[line], target)

    def halt(self, line: Line) -> None:
        """Stop the motor. The pressure stays, unless it leaks away."""
        with self._now() as state:
            state.vessel.lines[line].running = False

    def limit(self, line: Line, max_pressure: float) -> None:
        """Set the pressure at which the pump cuts itself out."""
        with self._now() as state:
            state.vessel.lines[line].limit = max_pressure

    def set_valve(self, line: Line, shut: bool) -> None:
        """Work the hand valve between the pump and the vessel."""
        with self._now() as state:
            before = state.vessel.lines[line].pressure
            state.vessel.lines[line].set_valve(shut)
            state.vessel.jolt(line, before)

    def refill(self, line: Line) -> None:
        """Refill at once, and stop. With the valve open, this dumps the vessel's pressure."""
        with self._now() as state:
            before = state.vessel.lines[line].pressure
            state.vessel.lines[line].refill()
            state.vessel.jolt(line, before)

    def empty_full_cylinders(self) -> None:
        """Put half into the reservoir from each pump that can take no more back."""
        with self._now() as state:
            for pump in state.vessel.lines.values():
                if pump.fault == "full":
                    pump.volume, pump.fault = pump.capacity / 2, None

    def gauge(self, quantity: Quantity) -> float:
        """A sensor on the vessel, apart from any pump's."""
        with self._now() as state:
            if quantity == "temperature":
                return ROOM_TEMPERATURE + self._reading_noise(TEMPERATURE_NOISE)
            if quantity == "shortening":
                return self._shortening(state.vessel.loading) + self._reading_noise(SHORTENING_NOISE)
            offset = sum(fault.offset for fault in self._active("disagreeing sensor", quantity))
            return state.vessel.lines[quantity].pressure + offset + self._reading_noise(PRESSURE_NOISE)

    def _shortening(self, loading: Loading) -> float:
        rock, axis = self._transducers.rock, WavePath("P")
        fracture = FRACTURE_SHORTENING if self._active("sample failure") else 0.0
        return fracture - rock.length(axis) * rock.strain(axis, loading)

    def _reading_noise(self, deviation: float) -> float:
        self._state.readings += 1
        return random.Random(f"{self.simulation.seed} {self._state.readings}").gauss(0.0, deviation)

    # Pulser, switch and receiver

    @property
    def pulsing(self) -> bool:
        return self._state.pulsing

    @property
    def selected(self) -> str | None:
        return self._state.channel

    @property
    def triggered(self) -> bool:
        """Whether trigger pulses reach the digitizer."""
        with self._now() as state:
            return state.pulsing and not self._active("no trigger")

    def set_pulsing(self, on: bool) -> None:
        with self._now() as state:
            state.pulsing = on

    def set_tones(self, tones: Tones | None) -> None:
        """Drive two continuous tones while the pulser is on, or with None pulses again."""
        with self._now() as state:
            state.tones = tones

    def path(self, channel: str) -> WavePath:
        """What a channel records; an `InputError` if this rock has no such channel."""
        path = wave_path(self.simulation.channels.get(channel, channel))
        self._transducers.rock.length(path)
        return path

    def select(self, channel: str | None, transmit: bool = False) -> None:
        """Connect a channel, or none. `transmit` says that the pulser's line is switched too."""
        with self._now() as state:
            if transmit and state.pulsing and channel != state.channel:
                state.vessel.extremes.hot_switches += 1
            state.channel = channel

    def signal(self, times: Floats, averages: int = 1, channel: str | None = None) -> Floats:
        """The receiver's voltage at `times` after the trigger, averaged but not yet quantised.

        It is of the selected channel unless one is named. With none, or no pulser, it is only noise.
        """
        with self._now() as state:
            state.shots += 1
            noise = np.random.default_rng([self.simulation.seed, state.shots]).standard_normal(len(times))
            voltage: Floats = AMPLIFIER_OFFSET + noise * (self.simulation.noise / np.sqrt(averages))
            channel = channel or state.channel
            if channel is None or not state.pulsing:
                return voltage
            return voltage + self._received(self.path(channel), times, state)

    def _received(self, path: WavePath, times: Floats, state: _State) -> Floats:
        loading = state.vessel.loading
        if state.tones is not None:
            vp, vs = (self._transducers.rock.velocity(p, loading) for p in (WavePath("P"), WavePath("S")))
            return mixing_voltage(times, state.tones, self.simulation.mixing_angle, vp, vs)
        damage = next((damage for kind, damage in _DAMAGE.items() if self._active(kind)), Damage())
        return self._transducers.voltage(path, times, loading, damage)

    # Faults

    def inject(self, fault: Fault) -> None:
        with self._now():
            self._faults.append(fault)

    def mend(self) -> None:
        """Undo what the faults before a snapshot did to the lines, as a lab would before going on."""
        with self._now() as state:
            state.vessel.mend()

    def _active(self, kind: FaultKind, line: Line | None = None) -> list[Fault]:
        active = self._state.vessel.active(self._faults)
        return [fault for fault in active if fault.kind == kind and line in (None, fault.line)]

    def readings_lost(self, line: Line) -> bool:
        """Whether this line's pump has stopped answering queries. It still obeys commands."""
        with self._now():
            return bool(self._active("lost readings", line))

    def spoils_call(self, instrument: Link, line: Line | None = None) -> bool:
        """Whether a passing communication fault strikes this call. Each True uses up one of its count."""
        with self._now() as state:
            for fault in self._active("communication", line):
                spoiled = state.spoiled_calls.get(fault.key, 0)
                if fault.instrument == instrument and spoiled < fault.count:
                    state.spoiled_calls[fault.key] = spoiled + 1
                    return True
            return False

    # What no instrument can see

    @property
    def extremes(self) -> Extremes:
        with self._now() as state:
            return deepcopy(state.vessel.extremes)

    @property
    def loading(self) -> Loading:
        with self._now() as state:
            return deepcopy(state.vessel.loading)

    def snapshot(self) -> str:
        """The whole state as JSON. Faults are not in it, only when they began."""
        with self._now() as state:
            return _state_as_json().dump_json(state).decode()

    def restore(self, snapshot: str) -> None:
        """Go back to a snapshot, as if no time had passed since."""
        try:
            state = _state_as_json().validate_json(snapshot)
        except ValidationError:
            raise InputError(
                "the saved state of the simulated rig is damaged, and cannot be resumed"
            ) from None
        with self._lock:
            self._state, self._updated = state, self.clock.now()
