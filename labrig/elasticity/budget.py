"""Which raw input dominates the uncertainty of each result."""

from collections import defaultdict
from collections.abc import Sequence

from labrig.elasticity.arithmetic import Number, error_of, nominal
from labrig.elasticity.results import MAIN_RESULTS, UNITS, Elastic, step_columns
from labrig.table import Column, Table
from labrig_instruments.units import unit

_NEGLIGIBLE_SHARE = 0.005  # it would be printed as 0 %


def uncertainty_budget(result: Number) -> dict[str, float]:
    """Each tagged input's share of the variance, largest first; empty where no error is known.

    >>> from uncertainties import ufloat
    >>> velocity = ufloat(0.02, 0.0001, "length") / ufloat(5e-6, 0.05e-6, "pick")
    >>> {name: round(share, 2) for name, share in uncertainty_budget(velocity).items()}
    {'pick': 0.8, 'length': 0.2}
    """
    error = error_of(result)
    if error is None:
        return {}
    shares: defaultdict[str, float] = defaultdict(float)
    for source, part in result.error_components().items():
        shares[source.tag or "other"] += (part / error) ** 2
    return dict(sorted(shares.items(), key=lambda item: -item[1]))


def budget_table(results: Sequence[Elastic]) -> Table:
    """A row for each main result of each step. `value` and `error` are in the row's `unit`."""
    rows = [
        (result, name)
        for result in results
        for symmetry in result.symmetries
        for name in MAIN_RESULTS[symmetry]
        if name in result.values
    ]
    values = [
        result.values[name] / (unit(UNITS[name]).scale if UNITS[name] else 1.0) for result, name in rows
    ]
    budgets = [list(uncertainty_budget(value).items()) for value in values]
    others = [
        "; ".join(f"{name} ({100 * share:.0f} %)" for name, share in budget[1:] if share > _NEGLIGIBLE_SHARE)
        for budget in budgets
    ]
    columns = [
        *step_columns([result.step for result, _ in rows]),
        Column("result", [name for _, name in rows]),
        Column("value", [nominal(value) for value in values]),
        Column("error", [error_of(value) for value in values]),
        Column("unit", [UNITS[name] for _, name in rows]),
        Column("largest_input", [budget[0][0] if budget else "" for budget in budgets]),
        Column("largest_share", [budget[0][1] if budget else None for budget in budgets], "%"),
        Column("other_inputs", others),
    ]
    return Table(columns, ["shares are of the variance"] if any(budgets) else ["no input has a stated error"])
