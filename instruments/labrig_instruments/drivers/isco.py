"""Teledyne ISCO D-series and SyriXus syringe pumps."""

import math
from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from typing import Annotated, Literal

from labrig_instruments.config import Dimensioned
from labrig_instruments.driver import Driver, PumpSettings, Site
from labrig_instruments.drivers.dasnet import DasnetSettings, frame
from labrig_instruments.drivers.isco_controller import Controller
from labrig_instruments.drivers.isco_replies import PumpState, parse_range, parse_value
from labrig_instruments.drivers.limits import LimitedPump
from labrig_instruments.errors import CommunicationError, InputError, InstrumentError
from labrig_instruments.roles import Operator, PumpStatus
from labrig_instruments.units import PSI, format_quantity

_LOWEST_SETPOINT = 10 * PSI
_READ_BACK = 1.5 * PSI  # the display's last digit is a whole psi, or a tenth of a bar
_MATCHED = 15 * PSI  # near enough to the vessel's pressure to open the valve
_TRIAL_DROP = 1e6  # Pa; it shows on a gauge, and a sample can bear it if the valve was left open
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


def _shown(pressure: float) -> str:
    return format_quantity(pressure, "pressure", 4)


class IscoPump(LimitedPump):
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
        self._heed_own_limit()

    def _check_units(self, state: PumpState) -> None:
        """`G&` counts in fixed units. The margin allows for a 65D, and for a pump on the move."""
        pressure, nominal = self.pressure(), state.nominal_pressure
        if not 0.7 * nominal - 50 * PSI < pressure < 2.6 * nominal + 50 * PSI:
            readings = " and ".join(format_quantity(each, "pressure") for each in (pressure, nominal))
            raise self._link.refused(
                f"PRESS{self._letter}", f"this and 'G&' disagree ({readings}); set the controller to PSI"
            )

    def _heed_own_limit(self) -> float:
        """Someone may have set it to protect the tubing, so it is never raised. It reads back rounded."""
        own = self._read_pressure("MAXPRESS")
        self.limit(own + _READ_BACK)
        return own

    def identify(self) -> str:
        return f"Teledyne ISCO pump {self._letter}, {self._link.identity}"

    def settings(self) -> Mapping[str, str]:
        return {
            "capacity": format_quantity(self._capacity, "volume"),
            "units": f"{self._link.units.pressure.name}, {self._link.units.flow.name}",
            "limit in the pump": _shown(self._read_pressure("MAXPRESS")),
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

    def _write_limits(self) -> float:
        """Return the limit that the pump then has."""
        link, letter = self._link, self._letter
        if link.own_limits.get(letter, math.inf) > self.max_pressure:
            own = self._heed_own_limit()
            if own > self.max_pressure:
                self._write_pressure(f"MAXPRESS{letter}", "MAXPRESS", self.max_pressure)
            if self._settings.max_flow is not None:
                link.send(f"MFLOW{letter}={link.units.flow.from_si(self._settings.max_flow):.4f}")
            link.own_limits[letter] = min(own, self.max_pressure)
        return link.own_limits[letter]

    def set_pressure(self, target: float, rate: float) -> None:
        self.allowed(target, rate)
        self._link.take_control(self._letter)
        self._write_limits()
        self._hold(self.allowed(target, rate))  # again, since the pump's own limit may have been lowered

    def carry_on(self, pressure: float) -> None:
        """Hold what it had before `REMOTE`; but above the limit, where any setpoint is a jolt, stand."""
        self._write_limits()
        if pressure <= self.max_pressure + _MATCHED:
            self._hold(max(pressure, self.min_pressure))

    def _hold(self, pressure: float) -> None:
        """`RUN` is sent only to start, or each increment of a ramp could undo a press of the stop key."""
        link, own_limit = self._link, self._write_limits()
        starting = self._letter not in link.regulating
        if starting:
            link.send(f"CONST PRESS{self._suffix}")
        self._write_pressure(f"PRESS{self._suffix}", "SETPRESS", min(pressure, own_limit))
        if starting:
            link.send(f"RUN{self._suffix}")
            link.regulating.add(self._letter)

    def stop(self) -> None:
        self._link.release(self._letter)
        try:
            self._stop_and_see()
        except CommunicationError:
            self._link.write_blind(b"\r" + frame(self._link.unit_id, f"STOP{self._suffix}"))
            raise

    def _stop_and_see(self) -> None:
        state = self._state()
        if not (state.running or state.refilling):
            return
        if not state.remote:
            self._link.take_control(self._letter)
        self._link.send(f"STOP{self._suffix}")
        state = self._state()
        if state.running or state.refilling:
            raise self._link.refused(f"STOP{self._suffix}", "the pump still runs; stop it on its front panel")

    def refill(self, operator: Operator) -> None:
        name = self._site.name
        if self._state().fault == "full":
            return
        operator.confirm(f"Close the valve between the {name} and the vessel, so that the pump is isolated.")
        self._state()  # the answer may have taken hours, and the panel may have been used meanwhile
        vessel = self.pressure()
        try:
            self._refill_isolated(operator, vessel)
        except BaseException:
            # Whoever interrupts may have seen the vessel's pressure fall.
            with suppress(InstrumentError):
                self.stop()
            raise
        operator.confirm(
            f"The {name} is back at {_shown(self.pressure())}. If the vessel is at that pressure too, "
            "open the valve between them."
        )

    def _refill_isolated(self, operator: Operator, vessel: float) -> None:
        name = self._site.name
        self._link.take_control(self._letter)
        if vessel > 2 * _TRIAL_DROP:
            self._reach(vessel - _TRIAL_DROP)
            operator.confirm(
                f"To test the valve, the {name} has gone down by {_shown(_TRIAL_DROP)}. Go on only if the "
                f"vessel is still at {_shown(vessel)}: next, the pump lets all its pressure go."
            )
        self._reach(self.min_pressure)  # or the cylinder would empty itself into the reservoir
        self.stop()
        operator.confirm(f"Open the valve between the {name} and its reservoir.")
        self._link.send(f"REFILL{self._suffix}")
        # The refill rate is the one set on the controller, which may be far below the greatest.
        self._wait(lambda state: not state.refilling, 20 * self._capacity / self._refill_rate, "REFILL")
        operator.confirm(f"Close the valve between the {name} and its reservoir.")
        self._reach(vessel)

    def _reach(self, pressure: float) -> None:
        pressure = min(max(pressure, self.min_pressure), self.max_pressure)
        self._hold(pressure)
        self._wait(lambda _: abs(self.pressure() - pressure) <= _MATCHED, _PRESSURE_WAIT, "RUN")

    def _wait(self, done: Callable[[PumpState], bool], longest: float, command: str) -> None:
        clock = self._site.clock
        deadline = clock.now() + longest
        cause = f"not finished after {format_quantity(longest, 'time', 2)}"
        while clock.now() <= deadline:
            clock.sleep(_POLL)  # first, since the state may lag behind the command
            state = self._state()
            if state.fault in ("motor", "sensor", "overpressure"):
                cause = f"the pump reports a fault ({state.fault})"
                break
            if done(state):
                return
        raise self._link.refused(
            command + self._suffix,
            f"{cause}. Keep the pump isolated from the vessel, and check its valves and its reservoir",
        )

    def close(self) -> None:
        """`LOCAL` would stop the motors, so the controller stays in remote mode."""
        self._link.close()


DRIVER = Driver("isco", "pump", "Teledyne ISCO D-series and SyriXus", IscoSettings, IscoPump)
