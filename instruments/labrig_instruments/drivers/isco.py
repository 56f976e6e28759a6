"""Teledyne ISCO D-series and SyriXus syringe pumps.

`REMOTE` stops every motor on the controller, and must precede any change, that of units included.
So connecting only asks, in whatever units are set, and control is taken when a pump first has to move.
"""

import math
from collections.abc import Callable, Hashable, Mapping
from typing import Annotated, Literal

from labrig_instruments.config import Dimensioned
from labrig_instruments.driver import Driver, PumpSettings, Site
from labrig_instruments.drivers.dasnet import Dasnet, DasnetSettings
from labrig_instruments.drivers.isco_replies import (
    PumpState,
    Units,
    parse_range,
    parse_states,
    parse_units,
    parse_value,
)
from labrig_instruments.drivers.limits import LimitedPump
from labrig_instruments.errors import InputError
from labrig_instruments.link import Address, Port
from labrig_instruments.roles import Operator, PumpStatus
from labrig_instruments.units import PSI, format_quantity

_LOWEST_SETPOINT = 10 * PSI
_READ_BACK = 1.5 * PSI  # the display's last digit is a whole psi, or a tenth of a bar
_MATCHED = 15 * PSI  # near enough to the vessel's pressure to open the valve
_PRESSURE_WAIT = 600.0  # s; an isolated cylinder changes pressure in well under a minute
_POLL = 1.0  # s


class IscoSettings(PumpSettings, DasnetSettings):
    pump: Literal["A", "B", "C"] = "A"
    """The pump's connector on the controller."""
    max_flow: Annotated[float, Dimensioned("flow", positive=True)] | None = None
    """The greatest flow while holding or changing pressure. It softens each increment of a ramp."""

    @property
    def outlet(self) -> Hashable:
        return self.pump


class Controller(Dasnet):
    """What the pumps on one controller have in common."""

    def __init__(self, name: str, address: Address, port: Port) -> None:
        super().__init__(name, address, port)
        self.pumps: dict[str, IscoPump] = {}
        self.in_control = False
        self.limits_written: dict[str, float] = {}
        self._units: Units | None = None
        self._interrupted: dict[str, float] = {}

    def states(self) -> dict[str, PumpState]:
        states = self.ask("G&", parse_states)
        if not all(states[letter].remote for letter in self.pumps):
            # The front panel has control, and may change the units and the limits.
            self._units, self.in_control = None, False
            self.limits_written.clear()
        return states

    @property
    def units(self) -> Units:
        if self._units is None:
            self._units = self.ask("UNITSA", parse_units)
        return self._units

    def take_control(self, for_pump: str) -> None:
        """Go to remote mode if need be, and have the rig's other pumps hold the pressures they had."""
        if not self.in_control:
            states = self.states()
            if not states[for_pump].remote:
                self._note_running(states, for_pump)
                self.send("REMOTE")
            self.in_control = True
        # Kept until each is done, so that a call which is repeated after a lost reply finishes the job.
        for letter, pressure in list(self._interrupted.items()):
            self.pumps[letter].hold(pressure)
            del self._interrupted[letter]

    def _note_running(self, states: Mapping[str, PumpState], but: str) -> None:
        for letter, state in states.items():
            if letter not in self.pumps and (state.running or state.refilling):
                raise self.refused(
                    "REMOTE",
                    f"not sent, since it would stop pump {letter}, which is running and is not part of "
                    "this rig. Stop that pump, or put the controller in remote mode yourself",
                )
            if letter != but and state.running:
                self._interrupted[letter] = self.pumps[letter].pressure()


class IscoPump(LimitedPump):
    manual = False

    def __init__(self, site: Site, settings: IscoSettings) -> None:
        self._site = site
        self._settings = settings
        self._letter = settings.pump
        self._suffix = "" if settings.pump == "A" else settings.pump  # pump A's actions take no letter
        self._link = link = site.link(Controller, settings)
        if link.unit_id != settings.unit_id:
            raise InputError(f"{link.place}: pumps that share a port must have the same unit_id")
        link.pumps[self._letter] = self

        state = self._state()
        found = link.ask(f"RANGE{self._letter}", parse_range)
        self._capacity = found.volume * 1e-6
        self._refill_rate = link.units.flow.to_si(found.refill_rate)
        super().__init__(link.place, _LOWEST_SETPOINT, link.units.pressure.to_si(found.pressure))
        self._check_units(state)

    def _check_units(self, state: PumpState) -> None:
        """`G&` counts in fixed units. The margin allows for a 65D, and for a pump on the move."""
        pressure, nominal = self.pressure(), state.nominal_pressure
        if not 0.7 * nominal - 50 * PSI < pressure < 2.6 * nominal + 50 * PSI:
            readings = " and ".join(format_quantity(each, "pressure") for each in (pressure, nominal))
            raise self._link.refused(
                f"PRESS{self._letter}", f"this and 'G&' disagree ({readings}); set the controller to PSI"
            )

    def identify(self) -> str:
        return f"Teledyne ISCO pump {self._letter}, {self._link.identity}"

    def settings(self) -> Mapping[str, str]:
        return {
            "capacity": format_quantity(self._capacity, "volume"),
            "units": f"{self._link.units.pressure.name}, {self._link.units.flow.name}",
            "limit in the pump": format_quantity(self._read_pressure("MAXPRESS"), "pressure"),
        }

    def _state(self) -> PumpState:
        return self._link.states()[self._letter]

    def _read_pressure(self, name: str) -> float:
        value = self._link.ask(name + self._letter, lambda reply: parse_value(reply, "PRESS"))
        return self._link.units.pressure.to_si(value)

    def pressure(self) -> float:
        return self._read_pressure("PRESS")

    def status(self) -> PumpStatus:
        state = self._state()
        return PumpStatus(
            self.pressure(), self._read_pressure("SETPRESS"), state.running, state.volume, state.fault
        )

    def _write_pressure(self, name: str, query: str, pressure: float) -> None:
        """Round down, so as never to pass a limit, but not to below the lowest setpoint."""
        shown = self._link.units.pressure.from_si
        hundredths = max(math.floor(shown(pressure) * 100 + 1e-6), math.ceil(shown(_LOWEST_SETPOINT) * 100))
        message = f"{name}={hundredths / 100:.2f}"
        self._link.send(message)
        found = self._read_pressure(query)
        if abs(found - pressure) > _READ_BACK:
            raise self._link.refused(message, f"the setting reads back as {shown(found):g}")

    def _write_limits(self) -> None:
        if self._link.limits_written.get(self._letter) == self.max_pressure:
            return
        self._write_pressure(f"MAXPRESS{self._letter}", "MAXPRESS", self.max_pressure)
        if self._settings.max_flow is not None:
            flow = self._link.units.flow.from_si(self._settings.max_flow)
            self._link.send(f"MFLOW{self._letter}={flow:.4f}")
        self._link.limits_written[self._letter] = self.max_pressure

    def set_pressure(self, target: float, rate: float) -> None:
        setpoint = self._allowed(target, rate)
        self._link.take_control(self._letter)
        self.hold(setpoint)

    def hold(self, pressure: float) -> None:
        """Regulate at a pressure, once the controller is in remote mode."""
        self._write_limits()
        self._link.send(f"CONST PRESS{self._suffix}")
        self._write_pressure(f"PRESS{self._suffix}", "SETPRESS", min(pressure, self.max_pressure))
        self._link.send(f"RUN{self._suffix}")

    def stop(self) -> None:
        state = self._state()
        if not (state.running or state.refilling):
            return
        self._link.take_control(self._letter)
        self._link.send(f"STOP{self._suffix}")
        state = self._state()
        if state.running or state.refilling:
            raise self._link.refused(f"STOP{self._suffix}", "the pump still runs; stop it on its front panel")

    def refill(self, operator: Operator) -> None:
        name = self._site.name
        before = min(max(self.pressure(), self.min_pressure), self.max_pressure)
        operator.confirm(f"Close the valve between the {name} and the vessel, so that the pump is isolated.")
        full = self._state().fault == "full"
        self._link.take_control(self._letter)
        if not full:
            self._reach(self.min_pressure)  # or the cylinder would empty itself into the reservoir
        self.stop()
        operator.confirm(f"Open the valve between the {name} and its reservoir.")
        self._link.send(f"REFILL{self._suffix}")
        # The refill rate is the one set on the controller, which may be far below the greatest.
        self._wait(lambda: not self._state().refilling, 20 * self._capacity / self._refill_rate, "REFILL")
        operator.confirm(f"Close the valve between the {name} and its reservoir.")
        self._reach(before)
        shown = format_quantity(before, "pressure", 4)
        operator.confirm(f"The {name} is back at {shown}. Open the valve between it and the vessel.")

    def _reach(self, pressure: float) -> None:
        self.hold(pressure)
        self._wait(lambda: abs(self.pressure() - pressure) <= _MATCHED, _PRESSURE_WAIT, "RUN")

    def _wait(self, done: Callable[[], bool], longest: float, command: str) -> None:
        clock = self._site.clock
        deadline = clock.now() + longest
        while not done():
            if clock.now() > deadline:
                self.stop()
                raise self._link.refused(
                    command + self._suffix,
                    f"not finished after {format_quantity(longest, 'time', 2)}, so the pump was stopped. "
                    "Keep it isolated from the vessel, and check its valves and its reservoir",
                )
            clock.sleep(_POLL)

    def close(self) -> None:
        """`LOCAL` would stop the motors, so the controller stays in remote mode."""
        self._link.close()


DRIVER = Driver("isco", "pump", "Teledyne ISCO D-series and SyriXus", IscoSettings, IscoPump)
