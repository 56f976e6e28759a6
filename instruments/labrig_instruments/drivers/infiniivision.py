"""Keysight and Agilent InfiniiVision oscilloscopes."""

import re

import numpy as np

from labrig_instruments.driver import Driver, Site
from labrig_instruments.drivers.preamble import parse_preamble
from labrig_instruments.drivers.scope import Record, Scope, ScopeSettings, check_inputs, round_up_125, scaled
from labrig_instruments.roles import Sweep
from labrig_instruments.scpi import Scpi

_DIVISIONS = 10
_RUNNING = 8  # in the operation status register
_WORD = 1
_MOST_AVERAGES = 65536
_FEWEST_POINTS = 100


class InfiniiVision(Scope):
    def __init__(self, site: Site, settings: ScopeSettings) -> None:
        super().__init__(site, settings, site.link(Scpi, settings))
        self._points = 1000
        identity = self._link.identity()
        if not re.match(r"(KEYSIGHT|AGILENT)[^,]*,\s*(DSO|MSO|EDU)", identity.upper()):
            raise self._link.refused("*IDN?", f"this is not an InfiniiVision oscilloscope, but {identity}")

    def _prepare(self, sweep: Sweep) -> None:
        link, channel, trigger = self._link, f":CHAN{sweep.input}", self._settings.trigger_input
        link.send(":STOP", f"{channel}:DISP 1", f"{channel}:PROB 1", f"{channel}:OFFS 0")
        link.send(f":TRIG:EDGE:SOUR {'EXT' if trigger is None else f'CHAN{trigger}'}", ":TRIG:SWE NORM")
        if self._settings.trigger_level is not None:
            link.send(f":TRIG:EDGE:LEV {self._settings.trigger_level:g}")
        link.send(":TIM:MODE MAIN", ":TIM:REF CENT")
        span = self._set_time_base(":TIM:SCAL", sweep, _DIVISIONS)
        link.send(f":TIM:POS {sweep.start + span / 2:.10g}")
        self._points = round(round_up_125(max(span / sweep.interval, _FEWEST_POINTS)))

    def _set_scale(self, source: int, volts_per_division: float) -> float:
        return self._link.adjust(f":CHAN{source}:SCAL", volts_per_division)

    def _shoot(self, source: int, averages: int) -> int:
        link = self._link
        if averages == 1:
            link.send(":ACQ:TYPE NORM", ":SING")
            self._await(lambda: not int(link.number(":OPER:COND?")) & _RUNNING, 1, ":SING")
            return 1
        # Only :DIGitize completes an average. It blocks the scope if no trigger comes, but a single
        # shot has always just shown that they do.
        link.send(":ACQ:TYPE AVER", ":ACQ:COMP 100")
        averages = max(round(link.adjust(":ACQ:COUN", min(averages, _MOST_AVERAGES))), 1)
        link.complete(f":DIG CHAN{source}", self._longest_wait(averages))
        return averages

    def transfer(self, source: int) -> Record:
        link = self._link
        link.send(f":WAV:SOUR CHAN{source}", ":WAV:FORM WORD", ":WAV:UNS 1", ":WAV:BYT MSBF")
        link.send(":WAV:POIN:MODE MAX", f":WAV:POIN {self._points}")
        found = link.ask(":WAV:PRE?", parse_preamble)
        self._check_scaling(":WAV:PRE?", found.points, found.x_increment, found.y_increment)
        if found.format != _WORD:
            raise link.lost(":WAV:PRE?", "the samples are not in the format that was asked for")
        codes = np.frombuffer(link.block(":WAV:DATA?", 2 * round(found.points)), dtype=">u2")

        # Code 0 marks a time slot with no data. That is usual at the ends of a record only.
        filled = codes != 0
        first, count = int(np.argmax(filled)), np.count_nonzero(filled)
        if count == 0 or not filled[first : first + count].all():
            raise link.lost(":WAV:DATA?", "the record has gaps")
        # volts = (code − yreference) × yincrement + yorigin;  time = (i − xreference) × xincrement + xorigin
        zero_code = found.y_reference - found.y_origin / found.y_increment
        start = (first - found.x_reference) * found.x_increment + found.x_origin
        return scaled(codes[first : first + count], zero_code, found.y_increment, start, found.x_increment)


DRIVER = Driver(
    "keysight-scope", "digitizer", "Keysight InfiniiVision", ScopeSettings, InfiniiVision, check_inputs
)
