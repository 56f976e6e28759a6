"""The options of `labrig replay` that describe the sample, its delays and the picking."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from labrig.channels import Numbers, parse_channel
from labrig.cli import options
from labrig.picking import Feature
from labrig.sample import Sample, load_sample
from labrig.setup import Setup
from labrig_calibration import load_calibration
from labrig_instruments.config import validate
from labrig_instruments.errors import InputError, suggestion
from labrig_instruments.units import Dimension

Written = dict[str, Any]  # a table as it would stand in a TOML file


@dataclass(frozen=True)
class SetupOptions:
    """Each field is the option of its name, as typed. What is given overrides a run's or a file's own."""

    sample: Path | None
    calibration: Path | None
    name: str | None
    length: list[str] | None
    diameter: str | None
    density: str | None
    numbers: Numbers | None
    wave: list[str] | None
    buffers: list[str] | None
    precursor: list[str] | None
    delay: list[str] | None
    feature: Feature | None
    max_error: str | None
    hint: list[str] | None
    window: list[str] | None
    band: list[str] | None

    def one_length(self) -> float | None:
        """The sample's length, where it has just one: it turns a manifest's strain into shortening."""
        stated = [text for text in self.length or () if "=" not in text]
        if stated:
            return options.measured("--length", stated[-1], "length").value
        described = load_sample(self.sample).length if self.sample else None
        return described.value if described else None

    def apply(self, base: Setup, recorded: Collection[str]) -> Setup:
        written = base.as_written()
        if self.sample is not None:
            written["sample"] = load_sample(self.sample).as_written()
            for name, given in base.sample.channels.items():
                if given.buffers is not None:  # the run's wiring holds, whatever the sample
                    written["sample"]["channels"].setdefault(name, {}).setdefault("buffers", given.buffers)
        if self.calibration is not None:
            written |= {"calibration": load_calibration(self.calibration).as_written(), "delays": {}}
        channels = self._describe_channels(written["sample"]["channels"], recorded)
        self._describe_sample(written["sample"], channels)
        for channel, text in _by_channel("--delay", self.delay, "P=4.8us", channels):
            if options.measured("--delay", text, "time", positive=False).value < 0:
                raise InputError(f"--delay: '{text}' is negative, and a wave takes time to cross the buffers")
            written["delays"][channel] = text
        self._describe_picking(written["picking"], channels)
        return validate(Setup, written, "the options")

    def _describe_channels(self, described: Written, recorded: Collection[str]) -> list[str]:
        """Return the names of all channels, with the precursors."""
        for name, shear in options.assignments("--precursor", self.precursor, "P=S1").items():
            described.setdefault(name, {})["precursor_of"] = _channel("--precursor", shear, recorded)
        channels = [*recorded, *(name for name, given in described.items() if "precursor_of" in given)]
        for channel, wave in _by_channel("--wave", self.wave, "ch1=P", channels):
            if wave.upper() not in ("P", "S"):
                raise InputError(f"--wave: '{wave}' should be P or S")
            described.setdefault(channel, {})["wave"] = wave.upper()
        for channel, pair in _by_channel("--buffers", self.buffers, "vp0=P12", channels):
            described.setdefault(channel, {})["buffers"] = pair
        return channels

    def _describe_sample(self, sample: Written, channels: Collection[str]) -> None:
        if self.diameter is not None:
            options.quantity("--diameter", self.diameter, "length")
        options.bulk_density(self.density)
        given = {
            "name": self.name,
            "diameter": self.diameter,
            "density": self.density,
            "numbers": self.numbers,
        }
        sample.update({key: value for key, value in given.items() if value is not None})

        whole = [text for text in self.length or () if "=" not in text]
        if len(whole) > 1 or (whole and any("length" in plug for plug in sample["plugs"].values())):
            raise InputError(
                "--length: there are several plugs, so name a channel of each, like vp45=28.27mm"
            )
        for text in whole:
            options.measured("--length", text, "length")
            sample["length"] = text
        by_plug = [text for text in self.length or () if "=" in text]
        for channel, text in _by_channel("--length", by_plug, "vp45=28.27mm", channels):
            options.measured("--length", text, "length")
            described = validate(Sample, sample, "the options")
            plug = parse_channel(channel, described.channels.get(channel), described.numbers).plug
            if not plug:  # a plain name shares the sample's one plug, until it gets a length of its own
                plug = sample["channels"].setdefault(channel, {})["plug"] = channel
            sample["plugs"].setdefault(plug, {})["length"] = text

    def _describe_picking(self, picking: Written, channels: Collection[str]) -> None:
        if self.feature is not None:
            picking["feature"] = self.feature
        if self.max_error is not None:
            options.quantity("--max-error", self.max_error, "time")
            picking["max_error"] = self.max_error
        by_channel = picking["channels"]
        for channel, text in _by_channel("--hint", self.hint, "S1=20.5us@8000psi", channels):
            by_channel.setdefault(channel, {})["hint"] = _hint(text)
        for channel, text in _by_channel("--window", self.window, "P=10us:30us", channels):
            by_channel.setdefault(channel, {})["window"] = _range("--window", text, "time")
        for channel, text in _by_channel("--band", self.band, "P=0.2MHz:2MHz", channels):
            by_channel.setdefault(channel, {})["band"] = _range("--band", text, "frequency")


def _channel(option: str, typed: str, channels: Collection[str]) -> str:
    alike = [name for name in channels if name.casefold() == typed.casefold()]
    if typed in channels or len(alike) == 1:
        return typed if typed in channels else alike[0]
    raise InputError(f"{option}: there is no channel '{typed}'; {suggestion(typed, channels)}")


def _by_channel(
    option: str, texts: list[str] | None, example: str, channels: Collection[str]
) -> Iterator[tuple[str, str]]:
    for typed, value in options.assignments(option, texts, example).items():
        yield _channel(option, typed, channels), value


def _hint(text: str) -> Written:
    time, _, place = (part.strip() for part in text.partition("@"))
    if not place:
        raise InputError(f"--hint: '{text}' should name its trace, like 20.5us@8000psi or 20.5us@step3")
    options.quantity("--hint", time, "time", positive=False)
    step = place.lower().removeprefix("step").strip()
    if place.lower().startswith("step") and step.isdecimal():
        return {"time": time, "step": int(step)}
    options.quantity("--hint", place, "pressure", positive=False)
    return {"time": time, "pressure": place}


def _range(option: str, text: str, dimension: Dimension) -> list[str]:
    ends = text.split(":")
    limits = [options.quantity(option, end, dimension, positive=dimension != "time") for end in ends]
    if len(limits) != 2 or limits[0] >= limits[1]:
        raise InputError(f"{option}: '{text}' should be a lower and a higher value with a colon between")
    return ends
