"""Rigol DS1000Z and MSO1000Z oscilloscopes.

Their own averaging runs on without end, and may not reach the memory, so shots are averaged here.
"""

import math
import re

import numpy as np

from labrig_instruments.driver import Driver, Site
from labrig_instruments.drivers.preamble import parse_preamble
from labrig_instruments.drivers.scope import Record, Scope, ScopeSettings, check_inputs, scaled
from labrig_instruments.link import BadReply, quoted
from labrig_instruments.roles import Sweep
from labrig_instruments.scpi import Scpi

_DIVISIONS = 12
_DEPTHS = (12_000, 120_000, 1_200_000, 12_000_000)  # shared between the inputs that are on
_CHUNK = 250_000


def _is_stopped(status: str) -> bool:
    if status not in ("TD", "WAIT", "RUN", "AUTO", "STOP"):
        raise BadReply(f"expected the state of the trigger, but got {quoted(status)}")
    return status == "STOP"


class Rigol(Scope):
    def __init__(self, site: Site, settings: ScopeSettings) -> None:
        super().__init__(site, settings, site.link(Scpi, settings))
        self._averages_itself = False
        identity = self._link.identity()
        model = re.match(r"RIGOL[^,]*,\s*(?:DS|MSO)1\d\d([24])Z", identity.upper())
        if model is None:
            raise self._link.refused("*IDN?", f"this is not a Rigol DS1000Z, but {identity}")
        self._inputs = int(model[1])
        if self._inputs == 4 and settings.trigger_input is None:
            raise self._link.refused(
                "*IDN?", "this model has no external trigger; give rig.digitizer its `trigger_input`"
            )

    def _prepare(self, sweep: Sweep) -> None:
        link, channel, trigger = self._link, f":CHAN{sweep.input}", self._settings.trigger_input
        used = {sweep.input} if trigger is None else {sweep.input, trigger}
        link.send(":RUN")  # the depth of memory can be set only while running
        link.send(*(f":CHAN{n}:DISP ON" for n in sorted(used)))
        link.send(*(f":CHAN{n}:DISP OFF" for n in range(1, self._inputs + 1) if n not in used))
        link.send(f"{channel}:PROB 1", f"{channel}:OFFS 0", ":ACQ:TYPE NORM")
        link.send(f":TRIG:EDG:SOUR {'EXT' if trigger is None else f'CHAN{trigger}'}", ":TRIG:SWE NORM")
        if self._settings.trigger_level is not None:
            link.send(f":TRIG:EDG:LEV {self._settings.trigger_level:g}")
        span = self._set_time_base(":TIM:SCAL", sweep, _DIVISIONS)
        depths = [depth // len(used) for depth in _DEPTHS]
        depth = next((depth for depth in depths if depth >= span / sweep.interval * (1 - 1e-9)), depths[-1])
        link.send(f":TIM:OFFS {sweep.start + span / 2:.10g}", f":ACQ:MDEP {depth}")

    def _set_scale(self, source: int, volts_per_division: float) -> float:
        return self._link.adjust(f":CHAN{source}:SCAL", volts_per_division)

    def _shoot(self, source: int, averages: int) -> int:
        """Just after :SINGle the state may still be the last shot's STOP, so first see it run."""
        self._link.send(":RUN")
        self._await(lambda: not self._link.ask(":TRIG:STAT?", _is_stopped), 1, ":RUN")
        self._link.send(":SING")
        self._await(lambda: self._link.ask(":TRIG:STAT?", _is_stopped), 1, ":SING")
        return 1

    def transfer(self, source: int) -> Record:
        link = self._link
        link.send(f":WAV:SOUR CHAN{source}", ":WAV:FORM BYTE", ":WAV:MODE RAW")
        found = link.ask(":WAV:PRE?", parse_preamble)
        # Some firmware gives the screen's count of points here, or an increment of zero.
        points, rate = round(link.number(":ACQ:MDEP?")), link.number(":ACQ:SRAT?")
        interval = 1 / rate if rate else 0.0
        self._check_scaling(":WAV:PRE?", points, interval, found.y_increment)
        same_interval = math.isclose(found.x_increment, interval, rel_tol=1e-3)
        same_span = math.isclose(found.x_increment * found.points, interval * points, rel_tol=1e-3)
        if found.x_increment and not (same_interval or same_span):
            raise link.lost(":WAV:PRE?", "it does not describe the memory, so the time axis is unknown")

        chunks = []
        for first in range(1, points + 1, _CHUNK):
            last = min(first + _CHUNK - 1, points)
            link.send(f":WAV:STAR {first}", f":WAV:STOP {last}")
            chunks.append(link.block(":WAV:DATA?", last - first + 1))
        codes = np.frombuffer(b"".join(chunks), dtype=np.uint8)
        # volts = (code − yorigin − yreference) × yincrement;  time = xorigin + i × xincrement
        return scaled(codes, found.y_origin + found.y_reference, found.y_increment, found.x_origin, interval)


DRIVER = Driver("rigol", "digitizer", "Rigol DS1000Z and MSO1000Z", ScopeSettings, Rigol, check_inputs)
