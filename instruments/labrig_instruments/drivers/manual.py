"""Instruments that a person works: labrig asks, and records the answer."""

import math
from collections.abc import Mapping

from pydantic import field_validator

from labrig_instruments.config import Model, Voltage
from labrig_instruments.driver import Driver, PulserSettings, PumpSettings, Site
from labrig_instruments.drivers.limits import LimitedPump
from labrig_instruments.roles import PumpStatus
from labrig_instruments.routes import route
from labrig_instruments.units import unit


class _Described(Model):
    model: str = ""
    """Maker and model, to keep with the data."""


class ManualPulserSettings(PulserSettings, _Described):
    energy: str = ""
    """As on the front panel; so are the keys that follow. They are kept with the data."""
    damping: str = ""
    """The damping resistance."""
    repetition_rate: str = ""
    """Pulses each second."""
    mode: str = ""
    """Through transmission or pulse-echo, and the trigger source."""
    gain: str = ""
    """The receiver's gain."""
    attenuation: str = ""
    """The receiver's attenuators."""
    high_pass: str = ""
    """The receiver's high-pass filter."""
    low_pass: str = ""
    """The receiver's low-pass filter."""


class ManualPumpSettings(PumpSettings, _Described):
    unit: str = "MPa"
    """The unit of the pump's dial, in which pressures are asked for."""

    @field_validator("unit")
    @classmethod
    def _is_a_pressure(cls, name: str) -> str:
        return unit(name, "pressure").name


class ManualSwitchSettings(_Described):
    moves_transmit: bool = True
    """Whether the pulser's cable is moved too. If so, you are asked to switch the pulser off first."""
    rating: Voltage | None = None
    """The greatest voltage that a rotary switch may carry; leave it out for cables."""


class _Manual:
    def __init__(self, site: Site, settings: _Described) -> None:
        self._site = site
        self._described = settings

    def identify(self) -> str:
        return f"{self._described.model or self._site.name}, worked by hand"

    def settings(self) -> Mapping[str, str]:
        return {key: str(value) for key, value in self._described.as_written().items() if value != ""}

    def close(self) -> None:
        """There is no link to release."""


class ManualPulser(_Manual):
    """Asks only when the state has to change, and has the panel checked the first time."""

    def __init__(self, site: Site, settings: ManualPulserSettings) -> None:
        super().__init__(site, settings)
        self._pulsing: bool | None = None
        self._panel_checked = False

    def start(self) -> None:
        if self._pulsing:
            return
        request = "Switch the pulser on."
        if not self._panel_checked:
            panel = {key: value for key, value in self.settings().items() if key != "model"}
            listed = ", ".join(f"{key.replace('_', ' ')} {value}" for key, value in panel.items())
            request = f"Set the pulser to {listed}, and switch it on."
        self._change(request, pulsing=True)
        self._panel_checked = True

    def stop(self) -> None:
        if self._pulsing is not False:
            self._change("Switch the pulser off.", pulsing=False)

    def _change(self, request: str, pulsing: bool) -> None:
        self._pulsing = None  # unknown, should the operator decline
        self._site.operator.confirm(request)
        self._pulsing = pulsing


class ManualPump(_Manual, LimitedPump):
    manual = True

    def __init__(self, site: Site, settings: ManualPumpSettings) -> None:
        _Manual.__init__(self, site, settings)
        LimitedPump.__init__(self, site.name, 0.0, math.inf)
        self._dial = unit(settings.unit)
        self._reading: float | None = None
        self._setpoint: float | None = None

    def _on_dial(self, pressure: float) -> str:
        rounded = float(f"{self._dial.from_si(pressure):.5g}")
        return f"{rounded:.12g} {self._dial.name}"  # 200000 kPa, not 2e+05

    def status(self) -> PumpStatus:
        if self._reading is None:
            self._reading = self._site.operator.read(f"What does the {self._site.name} read?", "pressure")
        return PumpStatus(self._reading, self._setpoint, running=self._setpoint is not None)

    def set_pressure(self, target: float, rate: float) -> None:
        setpoint = self.allowed(target, rate)
        if setpoint == self._setpoint:
            return
        self._reading = self._setpoint = None
        self._reading = self._site.operator.read(
            f"Bring the {self._site.name} to {self._on_dial(setpoint)}, no faster than "
            f"{self._on_dial(rate * 60)} a minute. What does it read then?",
            "pressure",
        )
        self._setpoint = setpoint

    def stop(self) -> None:
        """Nothing moves unless the operator is asked, so there is nothing to wait for."""
        self._setpoint = None


class ManualSwitch(_Manual):
    def __init__(self, site: Site, settings: ManualSwitchSettings) -> None:
        super().__init__(site, settings)
        self.switches_transmit = settings.moves_transmit
        self._selected: str | None = None

    def select(self, channel: str) -> None:
        route(self._site.channels, channel)
        if channel != self._selected:
            self._selected = None
            cables = "pulser and the digitizer" if self.switches_transmit else "digitizer"
            self._site.operator.confirm(f"Connect the {cables} to channel {channel}.")
            self._selected = channel


PULSER = Driver("manual", "pulser", "Set on its front panel", ManualPulserSettings, ManualPulser)
PUMP = Driver("manual", "pump", "A hand pump, or one with its own program", ManualPumpSettings, ManualPump)
SWITCH = Driver("manual", "switch", "A rotary switch, or cables moved", ManualSwitchSettings, ManualSwitch)
