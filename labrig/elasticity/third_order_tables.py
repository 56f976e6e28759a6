"""The tables of `labrig toe`: the constants, and the velocities that they predict."""

import math
from collections.abc import Sequence

from labrig.elasticity.arithmetic import column, known
from labrig.elasticity.murnaghan import Murnaghan, velocities_under_stress
from labrig.elasticity.results import label_columns
from labrig.elasticity.third_order import ThirdOrder
from labrig.table import Column, Table
from labrig_instruments.errors import InputError

_NO_CONSTANTS = Murnaghan(*[math.nan] * 5)


def third_order_table(results: Sequence[ThirdOrder]) -> Table:
    """A row for each result. Slopes are of `rho V^2` against compressive stress, and have no unit."""
    rocks = [result.constants or _NO_CONSTANTS for result in results]
    misfits = [result.misfits for result in results]
    loadings = dict.fromkeys(loading for result in results for loading in result.slopes)
    place = [
        Column("cycle", [result.cycle for result in results]),
        Column("leg", [result.leg for result in results]),
        Column("pressure", [result.pressure for result in results], "MPa"),
    ]
    windows = [list(result.slopes.values()) for result in results]
    columns = [
        *label_columns([result.series for result in results]),
        *(place if any(result.pressure is not None for result in results) else []),
        column("lambda", [rock.lame for rock in rocks], "GPa"),
        column("mu", [rock.mu for rock in rocks], "GPa"),
        column("l", [rock.l for rock in rocks], "GPa"),
        column("m", [rock.m for rock in rocks], "GPa"),
        column("n", [rock.n for rock in rocks], "GPa"),
        *(column(name, [rock.landau[index] for rock in rocks], "GPa") for index, name in enumerate("ABC")),
        column("p_nonlinearity", [rock.p_nonlinearity for rock in rocks], "GPa"),
        Column("min_stress", [min((each.low for each in row), default=None) for row in windows], "MPa"),
        Column("max_stress", [max((each.high for each in row), default=None) for row in windows], "MPa"),
        *(Column(f"{name}_misfit", [_tidy(row.get(name)) for row in misfits], "%") for name in loadings),
        *(
            column(
                f"{name}_slope",
                [each.slopes[name].value if name in each.slopes else None for each in results],
            )
            for name in loadings
        ),
        Column("method", [str(result.route) for result in results]),
        Column("assumption", [result.assumption for result in results]),
        Column("flag", ["; ".join(result.flags) for result in results]),
    ]
    return Table(columns, _notes(results))


def _tidy(misfit: float | None) -> float | None:
    """To a whole per cent: finer digits say nothing, and a slope that was solved for shows 0."""
    return None if misfit is None else round(misfit, 2) + 0.0


def _notes(results: Sequence[ThirdOrder]) -> list[str]:
    return list(dict.fromkeys(f"the {result.route} method {result.assumption}" for result in results))


def prediction_table(results: Sequence[ThirdOrder], stresses: Sequence[Sequence[float]]) -> Table:
    """The nine velocities along the principal axes, for each sample and set of three stresses."""
    if any(result.pressure is not None for result in results):
        raise InputError("a prediction needs one set of constants; choose their window with --max-stress")
    cases = [(result, principal) for result in results for principal in stresses]
    predicted = [
        velocities_under_stress(result.constants or _NO_CONSTANTS, result.density or math.nan, principal)
        for result, principal in cases
    ]
    waves = [(axis, axis) for axis in range(3)] + [(i, j) for i in range(3) for j in range(3) if i != j]
    flags = [
        (*result.flags, *_prediction_doubts(result, principal, all(known(rows[i][j]) for i, j in waves)))
        for (result, principal), rows in zip(cases, predicted, strict=True)
    ]
    columns = [
        *label_columns([result.series for result, _ in cases]),
        *(
            Column(f"stress{axis + 1}", [principal[axis] for _, principal in cases], "MPa")
            for axis in range(3)
        ),
        *(
            column(f"{'vp' if i == j else 'vs'}{i + 1}{j + 1}", [rows[i][j] for rows in predicted], "m/s")
            for i, j in waves
        ),
        Column("flag", ["; ".join(row) for row in flags]),
    ]
    return Table(columns, [*_notes(results), "vs12 travels along axis 1 and moves along axis 2"])


def _prediction_doubts(result: ThirdOrder, stresses: Sequence[float], real: bool) -> list[str]:
    if result.constants is None:
        return []
    span = max(slope.high - slope.low for slope in result.slopes.values())
    doubts = {
        "outside the stress window of the constants": max(stresses) > 1.01 * span or min(stresses) < 0,
        "the theory gives no real velocity at this stress": not real,
    }
    return [doubt for doubt, holds in doubts.items() if holds]
