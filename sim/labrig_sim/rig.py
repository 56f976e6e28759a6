"""In-process instruments for every role, all on one bench."""

import math
from collections.abc import Mapping

import numpy as np

from labrig_instruments.description import RigDescription
from labrig_instruments.errors import CommunicationError, InputError, InstrumentError, LimitError
from labrig_instruments.roles import Capture, Operator, PumpStatus, Quantity, Rig, Sweep
from labrig_instruments.trace import Floats, Line, Tones, Trace
from labrig_instruments.units import Dimension, format_quantity
from labrig_sim.bench import Bench
from labrig_sim.hydraulics import MAX_RATE
from labrig_sim.settings import Link
from labrig_sim.vessel import LINES

REPETITION_RATE = 200.0  # shots a second
MAX_SAMPLES = 10_000_000
CONVERTER_LEVELS = 256
MOST_GAIN_FROM_AVERAGING = 16  # times finer than the converter: an average is kept in 12 bits
HEADROOM = 1.2
REFILL_TIME = 120.0


class _Simulated:
    link: Link

    def __init__(self, bench: Bench, name: str, line: Line | None = None) -> None:
        self._bench = bench
        self._name = f"simulated {name}"
        self._faulty_line = line

    def identify(self) -> str:
        return f"labrig {self._name}"

    def settings(self) -> Mapping[str, str]:
        return {"rock": self._bench.simulation.rock, "seed": str(self._bench.simulation.seed)}

    def close(self) -> None:
        """There is no link to release."""

    def _call(self, command: str) -> None:
        if self._bench.spoils_call(self.link, self._faulty_line):
            raise CommunicationError(f"{self._name}: garbled reply to '{command}'")


class SimulatedPulser(_Simulated):
    """A pulser that is also a source of two tones."""

    link = "pulser"

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench, "pulser")

    def start(self) -> None:
        self._call("start")
        self._bench.set_pulsing(True)

    def stop(self) -> None:
        self._call("stop")
        self._bench.set_pulsing(False)

    def set_tones(self, tones: Tones) -> None:
        self._call("set tones")
        self._bench.set_tones(tones)


class SimulatedSwitch(_Simulated):
    link = "switch"

    def __init__(self, bench: Bench, switches_transmit: bool) -> None:
        super().__init__(bench, "switch")
        self.switches_transmit = switches_transmit

    def select(self, channel: str) -> None:
        self._call(f"select {channel}")
        self._bench.select(channel, self.switches_transmit)


def quantised(voltage: Floats, averages: int) -> Floats:
    """As an 8-bit converter gives it, on the least range of 1, 2 or 5 that holds the trace."""
    needed = HEADROOM * float(np.max(np.abs(voltage)))
    decade = 10.0 ** math.floor(math.log10(needed))
    half_range = next(factor * decade for factor in (1, 2, 5, 10) if factor * decade >= needed)
    levels = CONVERTER_LEVELS * min(math.isqrt(averages), MOST_GAIN_FROM_AVERAGING)
    step = 2 * half_range / levels
    return np.round(voltage / step) * step


def sample_count(channel: str, sweep: Sweep) -> int:
    count = math.ceil(round(sweep.duration / sweep.interval, 6)) + 1
    if count > MAX_SAMPLES:
        raise InputError(
            f"rig.channels.{channel} needs {count} samples, but the simulated digitizer holds {MAX_SAMPLES}; "
            "shorten the duration or lengthen the interval"
        )
    return count


class SimulatedDigitizer(_Simulated):
    """Behind a switch it records whichever channel is selected, as a real one would."""

    link = "digitizer"

    def __init__(self, bench: Bench, behind_switch: bool = True) -> None:
        super().__init__(bench, "digitizer")
        self._behind_switch = behind_switch

    def acquire(self, channel: str, sweep: Sweep) -> Capture:
        self._call(f"acquire {channel}")
        count = sample_count(channel, sweep)
        self._bench.clock.sleep(sweep.averages / REPETITION_RATE)
        if not self._bench.triggered:
            raise InstrumentError(f"{self._name}: no trigger on {channel}; check the pulser and its cable")
        times = sweep.start + sweep.interval * np.arange(count, dtype=np.float64)
        voltage = self._bench.signal(times, sweep.averages, None if self._behind_switch else channel)
        return Capture(Trace(quantised(voltage, sweep.averages), sweep.start, sweep.interval))


class SimulatedPump(_Simulated):
    """A syringe pump that keeps to the rate asked of it."""

    link = "pump"
    manual = False
    min_pressure = 0.0

    def __init__(self, bench: Bench, line: Line, max_pressure: float) -> None:
        super().__init__(bench, f"{line} pump", line)
        self._line = line
        self.max_pressure = max_pressure

    def status(self) -> PumpStatus:
        self._call("status")
        if self._bench.readings_lost(self._line):
            raise CommunicationError(f"{self._name}: no reply to 'status'")
        pump = self._bench.pump(self._line)
        return PumpStatus(pump.pressure, pump.setpoint, pump.running, pump.volume, pump.fault)

    def limit(self, max_pressure: float) -> None:
        self.max_pressure = min(self.max_pressure, max_pressure)

    def set_pressure(self, target: float, rate: float) -> None:
        if not target <= self.max_pressure:
            asked, limit = (format_quantity(each, "pressure") for each in (target, self.max_pressure))
            raise LimitError(f"{self._name}: {asked} is above its limit of {limit}")
        self._call("set pressure")
        self._bench.limit(self._line, self.max_pressure)
        self._bench.drive(self._line, target, rate)

    def stop(self) -> None:
        self._call("stop")
        self._bench.halt(self._line)

    def refill(self, operator: Operator) -> None:
        bench, line = self._bench, self._line
        operator.confirm(f"Close the valve between the {line} pump and the vessel, so that it can refill.")
        bench.set_valve(line, shut=True)
        held = min(bench.pump(line).pressure, self.max_pressure)
        bench.refill(line)
        bench.drive(line, held, MAX_RATE)
        bench.clock.sleep(REFILL_TIME)
        operator.confirm(f"The {line} pump is full and back at pressure. Open its valve to the vessel.")
        bench.halt(line)
        bench.set_valve(line, shut=False)


class SimulatedGauge(_Simulated):
    link = "gauge"

    def __init__(self, bench: Bench, quantity: Quantity) -> None:
        super().__init__(bench, f"{quantity} gauge", quantity if quantity in LINES else None)
        self._quantity = quantity

    def read(self) -> float:
        self._call("read")
        return self._bench.gauge(self._quantity)


class OperatorAtBench:
    """A person can only say yes to emptying a simulated cylinder, so this does it for them."""

    def __init__(self, bench: Bench, operator: Operator) -> None:
        self._bench = bench
        self._operator = operator

    def confirm(self, request: str) -> None:
        self._operator.confirm(request)
        self._bench.empty_full_cylinders()

    def read(self, request: str, dimension: Dimension) -> float:
        return self._operator.read(request, dimension)


def simulated_rig(description: RigDescription, bench: Bench, operator: Operator) -> Rig:
    """The described rig with every instrument simulated, whichever drivers it names."""
    for channel in description.channels:
        bench.path(channel)
    switched = description.switch is not None
    transmit = any(wiring.transmit is not None for wiring in description.channels.values())
    return Rig(
        pulser=SimulatedPulser(bench),
        digitizer=SimulatedDigitizer(bench, behind_switch=switched),
        pumps={line: SimulatedPump(bench, line, description.max_pressure) for line in description.pumps},
        sweeps={channel: wiring.sweep for channel, wiring in description.channels.items()},
        clock=bench.clock,
        operator=operator,
        switch=SimulatedSwitch(bench, transmit) if switched else None,
        gauges={quantity: SimulatedGauge(bench, quantity) for quantity in description.gauges},
    )
