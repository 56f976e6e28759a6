"""What several plugs say together: velocity against porosity, and their average as a stack of layers."""

from collections.abc import Iterator, Sequence

from uncertainties.umath import sqrt

from labrig.elasticity.results import label_columns
from labrig.elasticity.ti import thomsen
from labrig.rockphysics import layered, mixing
from labrig.rockphysics.interpreting.needs import MissingError
from labrig.rockphysics.interpreting.plugs import Plug, at_pressure, extent, loading_leg, reaches
from labrig.rockphysics.interpreting.rows import Relation, Result, Row, table_of
from labrig.rockphysics.interpreting.specimen import Specimen
from labrig.rockphysics.regression import fit_porosity
from labrig.rockphysics.validity import ImpossibleError, warn
from labrig.table import Column, Table
from labrig_instruments.errors import InputError


def regression_table(plugs: Sequence[Plug], pressure: float | None) -> Table:
    """A row for each state and channel: against porosity, and against porosity and clay if all have it."""
    rows, labels = [], []
    for state, group, at in _states(plugs, pressure):
        for name in dict.fromkeys(name for specimen in group for name in specimen.step.velocities):
            for with_clay in (False, True) if _clay_varies(group) else (False,):
                rows.append(_group_row(group, at, "the regression", _regression(group, name, with_clay)))
                labels.append({"state": state, "channel": name})
    return _table(rows, labels)


def layers_table(plugs: Sequence[Plug], pressure: float | None) -> Table:
    """A row for each state: the plugs as layers, of equal thickness unless a table gives theirs."""
    states = list(_states(plugs, pressure))
    rows = [_group_row(group, at, "the layer averages", _layers(group)) for _, group, at in states]
    return _table(rows, [{"state": state} for state, _, _ in states])


def _states(
    plugs: Sequence[Plug], pressure: float | None
) -> Iterator[tuple[str, list[Specimen], float | None]]:
    """The plugs by state, each at one effective pressure: that given, or the highest that all reach."""
    by_state: dict[str, list[Plug]] = {}
    for plug in plugs:
        labels = plug[0].step.labels
        by_state.setdefault(
            labels.get("state") or labels.get("fluid") or plug[0].rock.state or "", []
        ).append(plug)
    for state, group in by_state.items():
        legs = [leg for leg in map(loading_leg, group) if leg]
        if not legs:
            yield state, [specimen for plug in group for specimen in plug], None
            continue
        common = min(extent(leg)[1] for leg in legs) if pressure is None else pressure
        found = [at_pressure(leg, common) for leg in legs if reaches(leg, common)]
        if not found:
            raise InputError(
                f"no {state} plug was measured at {common / 1e6:.4g} MPa effective".replace("  ", " ")
            )
        if len(found) < len(group):
            left = f"{len(group) - len(found)} {state} plugs".replace("  ", " ")
            found[0].assumptions.append(f"{left} are left out, as they lack {common / 1e6:.4g} MPa effective")
        yield state, found, common


def _group_row(group: Sequence[Specimen], pressure: float | None, title: str, relation: Relation) -> Row:
    row = Row(group[0], {"effective_pressure": Result("effective_pressure", pressure, "MPa")})
    row.apply({title: relation})
    if row.lacking:
        raise MissingError(*row.lacking[title])
    return row


def _table(rows: Sequence[Row], labels: Sequence[dict[str, str]]) -> Table:
    if not rows:
        raise InputError("there are no velocities to work on")
    leading: list[Column] = [each for each in label_columns(labels) if any(each.values)]
    return table_of(rows, leading)


def _usable(group: Sequence[Specimen], *properties: str) -> list[Specimen]:
    """The plugs that have these properties. If none has, the first one's lack is raised."""
    kept = []
    for specimen in group:
        try:
            specimen.need(*properties)
        except (MissingError, ImpossibleError) as error:
            name = ", ".join(specimen.step.series.values()) or f"step {specimen.step.number}"
            warn(f"{name} is left out: {error}")
        else:
            kept.append(specimen)
    if not kept:
        group[0].need(*properties)
    return kept


def _clay_varies(group: Sequence[Specimen]) -> bool:
    given = {specimen.rock.clay for specimen in group}
    return None not in given and len(given) > 1


def _regression(group: Sequence[Specimen], name: str, with_clay: bool) -> Relation:
    def relation(_: Specimen) -> Iterator[Result]:
        having = [specimen for specimen in group if name in specimen.step.velocities]
        plugs = _usable(having, "porosity", *(["solid.clay"] if with_clay else []))
        yield Result("plugs", len(plugs))
        fit = fit_porosity(
            [plug.step.velocities[name] for plug in plugs],
            [plug.porosity for plug in plugs],
            [plug.solid.clay for plug in plugs] if with_clay else None,
        )
        yield Result("intercept", fit.intercept, "m/s")
        yield Result("porosity_slope", fit.porosity_slope, "m/s")
        if fit.clay_slope is not None:
            yield Result("clay_slope", fit.clay_slope, "m/s")
        yield Result("scatter", fit.scatter, "m/s")
        yield Result("r2", fit.r2)
        yield Result("min_porosity", fit.porosities[0], "%")
        yield Result("max_porosity", fit.porosities[1], "%")

    return relation


def _layers(group: Sequence[Specimen]) -> Relation:
    def relation(_: Specimen) -> Iterator[Result]:
        plugs = _usable(group, "medium")
        given = [plug.readings.thickness for plug in plugs]
        if any(given) and not all(each is not None and each > 0 for each in given):
            raise ImpossibleError("every layer needs a thickness greater than zero, or none does")
        shares = [(each or 1.0) / sum(each or 1.0 for each in given) for each in given]
        stack = layered.backus(shares, [plug.stiffness or plug.medium for plug in plugs])
        density = mixing.voigt(shares, [plug.density for plug in plugs])
        yield Result("plugs", len(plugs))
        yield Result("density", density, "kg/m3")
        yield Result("vp_backus", sqrt(stack.c33 / density), "m/s")
        yield Result("vs_backus", sqrt(stack.c44 / density), "m/s")
        yield Result("vp_ray", mixing.ray_average(shares, [plug.vp for plug in plugs]), "m/s")
        yield Result("vs_ray", mixing.ray_average(shares, [plug.vs for plug in plugs]), "m/s")
        yield from (Result(name, value, "GPa") for name, value in vars(stack).items())
        yield from (Result(name, value) for name, value in thomsen(stack)._asdict().items())

    return relation
