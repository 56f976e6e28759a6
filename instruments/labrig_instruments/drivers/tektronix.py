"""Tektronix oscilloscopes, in the three dialects that their families speak."""

import math
import re
from dataclasses import dataclass
from typing import Literal

import numpy as np

from labrig_instruments.driver import Driver, Site
from labrig_instruments.drivers.scope import Record, Scope, ScopeSettings, check_inputs, scaled
from labrig_instruments.link import BadReply, quoted
from labrig_instruments.roles import Sweep
from labrig_instruments.scpi import Scpi, parse_number

_DIVISIONS = 10
_SCALING = ("NR_PT", "XINCR", "XZERO", "PT_OFF", "YMULT", "YOFF", "YZERO")
_ERROR_BITS = 4 | 8 | 16 | 32  # query, device, execution and command errors


@dataclass(frozen=True)
class _Dialect:
    models: str
    preamble: str
    trigger: str
    external: str
    delay: str  # sets the time at the centre of the screen
    setup: tuple[str, ...]  # {n} is the input
    lengths: tuple[int, ...]  # of a record
    averages: tuple[int, ...]


_POWERS_OF_TWO = tuple(2**power for power in range(1, 10))
_DIALECTS = {
    "tds3000": _Dialect(
        models=r"TDS3\d{3}",
        preamble="WFMPRE",
        trigger="TRIGGER:A",
        external="EXT",
        delay="HORIZONTAL:DELAY:TIME",
        setup=("CH{n}:PROBE 1", "HORIZONTAL:DELAY:STATE ON"),
        lengths=(500, 10_000),
        averages=_POWERS_OF_TWO,
    ),
    "tds": _Dialect(
        models=r"TDS2\d\d\b|TDS[12]\d{3}|TPS|TBS1\d{3}(?!C)",
        preamble="WFMPRE",
        trigger="TRIGGER:MAIN",
        external="EXT",
        delay="HORIZONTAL:MAIN:POSITION",
        setup=("CH{n}:PROBE 1",),
        lengths=(2500,),
        averages=(4, 16, 64, 128),
    ),
    "dpo": _Dialect(
        models=r"DPO|MDO|MSO|TBS",
        preamble="WFMOUTPRE",
        trigger="TRIGGER:A",
        external="AUX",
        delay="HORIZONTAL:DELAY:TIME",
        setup=("HORIZONTAL:DELAY:MODE ON",),
        lengths=(1000, 10_000, 100_000, 1_000_000, 10_000_000),
        averages=_POWERS_OF_TWO,
    ),
}


class TektronixSettings(ScopeSettings):
    dialect: Literal["tds", "tds3000", "dpo"] | None = None
    """The family of commands; found from the model's name unless given."""


class _TektronixLink(Scpi):
    def _errors(self) -> str:
        """There is no SCPI error queue: events can be read only after the status register."""
        self._write("*ESR?")
        if not int(parse_number(self._read(self.timeout))) & _ERROR_BITS:
            return ""
        self._write("ALLEV?")
        return self._read(self.timeout)


def _parse_scaling(reply: str) -> list[float]:
    """Each value may follow a header: a scope that was switched off and on sends them again."""
    form, *values = (field.strip().rpartition(" ")[2] for field in reply.split(";"))
    if len(values) != len(_SCALING):
        raise BadReply(f"expected {len(_SCALING) + 1} values, but got {quoted(reply)}")
    if form.upper() != "Y":
        raise BadReply("the record holds an envelope, not samples")
    return [parse_number(value) for value in values]


def _at_least(wanted: float, choices: tuple[int, ...]) -> int:
    return next((choice for choice in choices if choice >= wanted * (1 - 1e-9)), choices[-1])


class Tektronix(Scope):
    def __init__(self, site: Site, settings: TektronixSettings) -> None:
        super().__init__(site, settings, site.link(_TektronixLink, settings))
        self._dialect = _DIALECTS[settings.dialect] if settings.dialect else self._find_dialect()
        self._link.send("HEADER OFF")

    def _find_dialect(self) -> _Dialect:
        identity = self._link.identity()
        maker, model, *_ = identity.upper().replace(" ", "").split(",")
        if maker != "TEKTRONIX":
            raise self._link.refused("*IDN?", f"this is not a Tektronix oscilloscope, but {identity}")
        for dialect in _DIALECTS.values():
            if re.match(dialect.models, model):
                return dialect
        raise self._link.refused("*IDN?", f"the {model} is not a known model; state its `dialect`")

    def _prepare(self, sweep: Sweep) -> None:
        dialect, link, n = self._dialect, self._link, sweep.input
        link.send("ACQUIRE:STATE STOP", f"SELECT:CH{n} ON", f"CH{n}:POSITION 0")
        link.send(*(command.format(n=n) for command in dialect.setup))
        self._set_trigger()
        span = self._set_time_base("HORIZONTAL:SCALE", sweep, _DIVISIONS)
        if len(dialect.lengths) > 1:
            link.send(f"HORIZONTAL:RECORDLENGTH {_at_least(span / sweep.interval, dialect.lengths)}")
        link.send(f"{dialect.delay} {sweep.start + span / 2:.10g}", "ACQUIRE:STOPAFTER SEQUENCE")

    def _set_trigger(self) -> None:
        trigger, n, level = self._dialect.trigger, self._settings.trigger_input, self._settings.trigger_level
        source = self._dialect.external if n is None else f"CH{n}"
        # In AUTO mode, sweeps that had no trigger would be averaged in.
        self._link.send(f"{trigger}:EDGE:SOURCE {source}", f"{trigger}:MODE NORMAL")
        if level is not None:
            of_input = f":{source}" if n is not None and self._dialect is _DIALECTS["dpo"] else ""
            self._link.send(f"{trigger}:LEVEL{of_input} {level:g}")

    def _set_scale(self, source: int, volts_per_division: float) -> float:
        return self._link.adjust(f"CH{source}:SCALE", volts_per_division)

    def _shoot(self, source: int, averages: int) -> int:
        link = self._link
        link.send("ACQUIRE:MODE SAMPLE" if averages == 1 else "ACQUIRE:MODE AVERAGE")
        if averages > 1:
            taken = link.adjust("ACQUIRE:NUMAVG", _at_least(averages, self._dialect.averages))
            averages = max(math.floor(taken), 1)
        link.send("ACQUIRE:STATE RUN")
        self._await(lambda: link.number("ACQUIRE:STATE?") == 0, averages, "ACQUIRE:STATE RUN")
        return averages

    def transfer(self, source: int) -> Record:
        link, preamble = self._link, self._dialect.preamble
        length = link.number("HORIZONTAL:RECORDLENGTH?")
        link.send(f"DATA:SOURCE CH{source};ENCDG RIBINARY;WIDTH 2;START 1;STOP {length:.0f}")
        # By name: the order of the combined preamble differs between models.
        query = f"{preamble}:PT_FMT?;" + ";".join(f"{name}?" for name in _SCALING)
        points, interval, x_zero, point_offset, step, y_offset, y_zero = link.ask(query, _parse_scaling)
        self._check_scaling(f"{preamble}?", points, interval, step)
        codes = np.frombuffer(link.block("CURVE?", 2 * round(points)), dtype=">i2")
        # volts = (code − YOFF) × YMULT + YZERO;  time = XZERO + (i − PT_OFF) × XINCR
        return scaled(codes, y_offset - y_zero / step, step, x_zero - point_offset * interval, interval)


DRIVER = Driver(
    "tektronix",
    "digitizer",
    "Tektronix TDS, TBS, DPO, MDO and MSO",
    TektronixSettings,
    Tektronix,
    check_inputs,
)
