"""Plugs, brought to their in-situ stress and fluid, beside a sonic log."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from labrig.elasticity.arithmetic import nominal
from labrig.elasticity.results import label_columns
from labrig.rockphysics.interpreting import in_situ
from labrig.rockphysics.interpreting.exchange import with_fluid
from labrig.rockphysics.interpreting.plugs import Plug, at_pressure, extent, loading_leg, reaches
from labrig.rockphysics.interpreting.rows import Result, Row, require_some, table_of
from labrig.rockphysics.interpreting.specimen import Specimen
from labrig.rockphysics.sonic_log import SonicLog, velocity_at
from labrig.rockphysics.validity import Range, warn
from labrig.table import Table

_FEWEST_FOR_A_TEST = 3


def core_and_log_table(plugs: Sequence[Plug], log: SonicLog) -> Table:
    """A row for each plug. The notes give a paired t-test of the differences."""
    rows = [_row(plug, log) for plug in plugs]
    require_some(rows, "the log")
    labels = label_columns([row.specimen.step.labels for row in rows])
    table = table_of(rows, [each for each in labels if each.name != "depth_m"])
    return replace(table, notes=[*log.notes, *table.notes, *_paired_tests(rows)])


def _row(plug: Plug, log: SonicLog) -> Row:
    relations = {"the log": partial(_logged, log=log), "the core": partial(_core, plug=plug)}
    row = Row(plug[0]).apply(relations)
    for wave in ("vp", "vs"):
        core, logged = (row.results.get(f"{wave}_{kind}") for kind in ("in_situ", "log"))
        if core is not None and logged is not None:
            name = f"{wave}_difference"
            row.results[name] = Result(name, core.value / logged.value - 1, "%")
    return row


def _logged(specimen: Specimen, log: SonicLog) -> Iterator[Result]:
    depth = in_situ.depth(specimen)
    yield Result("depth", depth, "m")
    yield Result("vp_log", velocity_at(log.depths, log.vp, depth), "m/s")
    if log.vs is not None:
        yield Result("vs_log", velocity_at(log.depths, log.vs, depth), "m/s")


def _core(specimen: Specimen, plug: Plug) -> Iterator[Result]:
    pressure = in_situ.effective_pressure(specimen)
    yield Result("effective_pressure", pressure, "MPa")
    leg = loading_leg(plug)
    if not leg:
        warn("the plug has no pressure, so its velocities are not brought to the in-situ stress")
        stressed = specimen
    elif reaches(leg, nominal(pressure)):
        stressed = at_pressure(leg, pressure)
    else:
        low, high = extent(leg)
        measured = Range("the in-situ effective pressure", round(low / 1e6, 2), round(high / 1e6, 2), "MPa")
        measured.check("The plug's nearest step is used", pressure)
        stressed = at_pressure(leg, low if nominal(pressure) < low else high)
    stressed = replace(stressed, assumptions=specimen.assumptions)
    yield Result("vp_core", stressed.vp, "m/s")
    yield Result("vs_core", stressed.vs, "m/s")
    substituted = with_fluid(stressed, in_situ.fluid(specimen))
    yield Result("vp_in_situ", substituted.vp, "m/s")
    yield Result("vs_in_situ", substituted.vs, "m/s")


def _paired_tests(rows: Sequence[Row]) -> Iterator[str]:
    """Paired, since pooling would hide a bias in the spread between the rocks."""
    for wave in ("vp", "vs"):
        name = f"{wave}_difference"
        percent = np.array([100 * nominal(row.results[name].value) for row in rows if name in row.results])
        if percent.size < _FEWEST_FOR_A_TEST or np.ptp(percent) == 0:
            continue
        from scipy import stats

        yield (
            f"over {percent.size} plugs, core {wave.capitalize()} differs from the log by "
            f"{percent.mean():+.2f} ± {stats.sem(percent):.2f} % (paired t-test: "
            f"p = {stats.ttest_1samp(percent, 0).pvalue:.2g})"
        )
