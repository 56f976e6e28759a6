"""Keysight 33220A and 33500B generators: a burst on output 1, or a tone on each of two outputs."""

import re
from collections.abc import Mapping
from typing import Literal, Self

from pydantic import Field, model_validator

from labrig_instruments.config import Frequency
from labrig_instruments.driver import Driver, PulserSettings, Site
from labrig_instruments.errors import InputError, LimitError
from labrig_instruments.link import LinkSettings
from labrig_instruments.scpi import Scpi
from labrig_instruments.trace import Tones

_GREATEST_OUTPUT = {"high impedance": 20.0, "50 ohm": 10.0}  # V, peak to peak
_LOADS = {"high impedance": "INF", "50 ohm": "50"}
_TWO_OUTPUTS = r"335(10|12|20|22)[AB]"


class GeneratorSettings(PulserSettings, LinkSettings):
    frequency: Frequency = 1e6
    """The frequency within a burst; usually that of the transducers."""
    cycles: int = Field(1, ge=1, le=50000)
    """Cycles in each burst."""
    repetition_rate: Frequency = 100.0
    """Bursts each second. The sample must fall quiet between them."""
    shape: Literal["sine", "square"] = "sine"
    """The shape of each cycle."""
    load: Literal["high impedance", "50 ohm"] = "high impedance"
    """What the output drives: a bare transducer has a high impedance, and most amplifiers 50 ohm."""
    amplifier_gain: float = Field(1.0, gt=0, allow_inf_nan=False)
    """The voltage gain of an amplifier after the generator, which then gives `voltage` ÷ this."""

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.voltage / self.amplifier_gain > _GREATEST_OUTPUT[self.load]:
            raise InputError(
                f"voltage is {self.voltage:g} V, but the generator gives at most "
                f"{_GREATEST_OUTPUT[self.load]:g} V into this load; lower it, or state the amplifier_gain"
            )
        if self.cycles / self.frequency >= 1 / self.repetition_rate:
            raise InputError("a burst lasts until the next begins; lower cycles or repetition_rate")
        return self


class Generator:
    def __init__(self, site: Site, settings: GeneratorSettings, outputs: tuple[str, ...] = ("",)) -> None:
        self._link = site.link(Scpi, settings)
        self._settings = settings
        self._outputs = outputs  # the suffix of each
        self._in_use: tuple[str, ...] = ()  # none, until a waveform is set up

    def identify(self) -> str:
        return self._link.identity()

    def settings(self) -> Mapping[str, str]:
        written = self._settings.as_written()
        return {key: str(value) for key, value in written.items() if key not in LinkSettings.model_fields}

    def _set_wave(self, output: str, shape: str, frequency: float, voltage: float) -> None:
        source = f"SOUR{output}:" if output else ""
        self._link.send(f"OUTP{output}:LOAD {_LOADS[self._settings.load]}", f"{source}FUNC {shape}")
        self._link.require(f"{source}FREQ", frequency)
        self._link.send(f"{source}VOLT:UNIT VPP", f"{source}VOLT:OFFS 0")
        self._link.require(f"{source}VOLT", voltage / self._settings.amplifier_gain)

    def _set_burst(self) -> None:
        burst = self._settings
        self._switch_off(self._outputs)
        self._link.send("BURS:STAT 0")  # or old and new settings could conflict on the way
        self._set_wave("", "SIN" if burst.shape == "sine" else "SQU", burst.frequency, burst.voltage)
        self._link.send("BURS:MODE TRIG", "BURS:PHAS 0", "TRIG:SOUR IMM", "BURS:NCYC 1")
        self._link.require("BURS:INT:PER", 1 / burst.repetition_rate)
        self._link.require("BURS:NCYC", burst.cycles)
        self._link.require("BURS:STAT", 1)
        self._link.send("OUTP:SYNC ON")
        self._in_use = ("",)

    def _switch_off(self, outputs: tuple[str, ...]) -> None:
        for output in outputs:
            self._link.require(f"OUTP{output}", 0)

    def start(self) -> None:
        if not self._in_use:
            self._set_burst()
        for output in self._in_use:
            self._link.require(f"OUTP{output}", 1)

    def stop(self) -> None:
        self._switch_off(self._outputs)

    def close(self) -> None:
        self._link.close()


class TwoToneGenerator(Generator):
    def set_tones(self, tones: Tones) -> None:
        """Amplitudes are from zero to peak. The outputs come back on only if they were on."""
        greatest = 2 * max(tones.amplitude1, tones.amplitude2)
        if not greatest <= self._settings.voltage:
            raise LimitError(
                f"{self._link.place}: a tone of {greatest:g} V from peak to peak is above "
                f"rig.pulser.voltage, which is {self._settings.voltage:g} V"
            )
        was_on = self._link.number("OUTP?") == 1
        self._in_use = ()
        self.stop()
        self._link.send("BURS:STAT 0", "SOUR2:BURS:STAT 0", "OUTP:SYNC ON")
        self._set_wave("", "SIN", tones.f1, 2 * tones.amplitude1)
        self._set_wave("2", "SIN", tones.f2, 2 * tones.amplitude2)
        self._in_use = self._outputs
        if was_on:
            self.start()


def _open(site: Site, settings: GeneratorSettings) -> Generator:
    link = site.link(Scpi, settings)
    if re.search(_TWO_OUTPUTS, link.identity()):
        return TwoToneGenerator(site, settings, outputs=("", "2"))
    if not re.search(r",\s*33\d{3}[AB]", link.identity()):
        raise link.refused("*IDN?", f"this is not a 33220A or 33500B generator, but {link.identity()}")
    return Generator(site, settings)


DRIVER = Driver("keysight-generator", "pulser", "Keysight 33220A and 33500B", GeneratorSettings, _open)
