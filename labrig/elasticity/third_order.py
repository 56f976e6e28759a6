"""Third-order constants from a uniaxial experiment or a pressure cycle, each with its window and misfit."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum

from labrig.channels import Loading
from labrig.elasticity.arithmetic import Number, error_of, mean, nominal, ratio
from labrig.elasticity.curves import same_load
from labrig.elasticity.isotropic import isotropic_moduli
from labrig.elasticity.murnaghan import (
    THREE_SLOPES,
    Murnaghan,
    murnaghan_from_hydrostatic,
    murnaghan_from_slopes,
    predicted_slope,
)
from labrig.elasticity.slopes import (
    HYDROSTATIC,
    Slope,
    binned,
    first_loading,
    local_slope,
    parts_of,
    points_of,
    slope_from_rest,
)
from labrig.velocities import Velocities
from labrig_instruments.errors import InputError
from labrig_instruments.units import format_quantity

USUAL_WINDOW = 4e6
"""Rocks are far from linear, so slopes are taken over low stress only."""

_POOR_MISFIT = 0.2  # of a slope: well beyond what picks and lengths can explain
_MISFIT_SIGMAS = 3.0
_DROPPED_SHARE = 0.1  # of a slope; the hydrostatic route's approximation then shows in l, m and n
_CLOSURE = "assumes that uniaxial load would leave vp_perp / vs_perp2 unchanged, which some rocks do not obey"

Parts = Mapping[Loading, Sequence[str]]


class Route(StrEnum):
    THREE_SLOPE = "three-slope"
    LEAST_SQUARES = "least-squares"
    HYDROSTATIC = "hydrostatic"


_NEEDED = {Route.THREE_SLOPE: THREE_SLOPES, Route.LEAST_SQUARES: (), Route.HYDROSTATIC: HYDROSTATIC}


@dataclass(frozen=True)
class ThirdOrder:
    """One set of constants, or in `flags` the reason for none. `pressure` is set for a local one."""

    series: Mapping[str, str]
    route: Route
    assumption: str
    density: Number | None = None
    constants: Murnaghan | None = None
    slopes: Mapping[Loading, Slope] = field(default_factory=dict)
    flags: tuple[str, ...] = ()
    pressure: float | None = None
    cycle: int = 1
    leg: str = "up"

    @property
    def misfits(self) -> dict[Loading, float]:
        """Predicted less measured slope, over the size of the measured one."""
        return _misfits(self.constants, self.slopes) if self.constants else {}


def _misfits(constants: Murnaghan, slopes: Mapping[Loading, Slope]) -> dict[Loading, float]:
    measured = {loading: nominal(slope.value) for loading, slope in slopes.items()}
    return {
        loading: ratio(nominal(predicted_slope(constants, loading)) - slope, abs(slope))
        for loading, slope in measured.items()
    }


def third_order_constants(
    velocities: Velocities, route: Route | None = None, max_stress: float | None = None
) -> list[ThirdOrder]:
    """One result for each sample; by the hydrostatic route with no `max_stress`, one for each pressure.

    Refuses velocities that lack the channels or the density for the route.
    """
    parts = parts_of(list(velocities.channels.values()))
    route = route or _default_route(parts)
    _check(velocities, parts, route)
    results = []
    for series in velocities.by_series():
        if route == Route.HYDROSTATIC and max_stress is None:
            found = list(_against_pressure(series, parts))
        else:
            found = [_from_rest(series, parts, route, max_stress or USUAL_WINDOW)]
        # A doubt about every step, such as of its density, is one about the constants too.
        shared = [flag for flag in series.steps[0].flags if all(flag in step.flags for step in series.steps)]
        results += [replace(each, flags=(*each.flags, *shared)) for each in found]
    return results


def _default_route(parts: Parts) -> Route:
    if all(loading in parts for loading in THREE_SLOPES):
        return Route.THREE_SLOPE
    return Route.LEAST_SQUARES if len(parts) >= 3 else Route.HYDROSTATIC


def _check(velocities: Velocities, parts: Parts, route: Route) -> None:
    needed = _NEEDED[route]
    found = ", ".join(velocities.channels)
    if not parts:
        raise InputError(
            f"third-order constants need a P and an S wave through one plug, but there is {found}"
        )
    if lacking := [loading for loading in needed if loading not in parts]:
        raise InputError(f"the {route} method needs {' and '.join(lacking)}, but the channels are {found}")
    if route == Route.LEAST_SQUARES and len(parts) < 3:
        raise InputError(f"least squares needs three slopes or more, but the channels are {found}")
    if all(step.density is None for step in velocities.steps):
        raise InputError("third-order constants need the bulk density; give it like --density 2075kg/m3")


def _assumption(parts: Parts, route: Route) -> str:
    if route != Route.HYDROSTATIC:
        return "takes the unstressed rock as isotropic"
    used = ", ".join(name for loading in HYDROSTATIC for name in parts[loading])
    return f"takes the rock as isotropic, from {used}; {_CLOSURE}"


def _from_rest(series: Velocities, parts: Parts, route: Route, max_stress: float) -> ThirdOrder:
    labels, assumption = series.steps[0].series, _assumption(parts, route)
    density = next((step.density for step in series.steps if step.density is not None), None)
    if density is None:
        return ThirdOrder(labels, route, assumption, flags=("no density",))
    slopes = {}
    for loading, names in parts.items():
        points = points_of(
            first_loading(series, loading), names, loading, series.effective_pressure_coefficient
        )
        if slope := slope_from_rest(points, density, max_stress):
            slopes[loading] = slope
    needed = _NEEDED[route]
    try:
        if lacking := [loading for loading in needed if loading not in slopes]:
            window = format_quantity(max_stress, "pressure")
            raise InputError(
                f"{' and '.join(lacking)}: fewer than two stresses up to {window}; widen --max-stress"
            )
        used = {loading: slopes[loading] for loading in needed or slopes}
        constants = _solve(used, density, route)
    except InputError as error:
        return ThirdOrder(labels, route, assumption, density, None, slopes, (str(error),))
    flags = [*_doubts(constants, slopes, route), *_not_at_rest(used)]
    return ThirdOrder(labels, route, assumption, density, constants, slopes, tuple(flags))


def _solve(slopes: Mapping[Loading, Slope], density: Number, route: Route) -> Murnaghan:
    """Lambda and mu come from the waves across the load, or failing those from all that there are."""
    speeds = []
    for wave in ("vp", "vs"):
        like = [loading for loading in slopes if loading.startswith(wave)]
        if not like:
            raise InputError(f"there is no slope of a {wave[1].upper()} wave")
        chosen = [loading for loading in like if loading in THREE_SLOPES] or like
        speeds.append(mean([slopes[loading].velocity for loading in chosen]))
    moduli = isotropic_moduli(speeds[0], speeds[1], density)
    if nominal(moduli.bulk) <= 0:
        raise InputError("negative bulk modulus: Vp/Vs is below 1.155")
    values = {loading: slope.value for loading, slope in slopes.items()}
    if route == Route.HYDROSTATIC:
        return murnaghan_from_hydrostatic(moduli.lame, moduli.shear, values["vp_hydro"], values["vs_hydro"])
    return murnaghan_from_slopes(moduli.lame, moduli.shear, values)


def _doubts(constants: Murnaghan, slopes: Mapping[Loading, Slope], route: Route) -> Iterator[str]:
    misfits = {loading: abs(misfit) for loading, misfit in _misfits(constants, slopes).items()}
    if route == Route.HYDROSTATIC:
        # The closure would give back its own two slopes, but for the terms that it drops.
        own = [misfits.pop(loading) for loading in HYDROSTATIC]
        if not all(misfit <= _DROPPED_SHARE for misfit in own):
            yield "the slopes are so small that the terms which this method drops matter"
    poor = [
        f"{loading} by {100 * misfit:.0f} %"
        for loading, misfit in misfits.items()
        if misfit > _POOR_MISFIT
        and _is_significant(predicted_slope(constants, loading), slopes[loading].value)
    ]
    if poor:
        yield f"the theory fits poorly: it misses the slope of {', '.join(poor)}"


def _is_significant(predicted: Number, measured: Number) -> bool:
    """A slope near zero has a large relative misfit from noise alone."""
    return bool(abs(nominal(predicted - measured)) > _MISFIT_SIGMAS * (error_of(measured) or 0.0))


def _not_at_rest(slopes: Mapping[Loading, Slope]) -> Iterator[str]:
    start = max(slope.low for slope in slopes.values())
    if not same_load(start, 0.0):
        stress = format_quantity(start, "pressure", 3)
        yield f"no unstressed reading: the constants are those of the rock at {stress}"


def _against_pressure(series: Velocities, parts: Parts) -> Iterator[ThirdOrder]:
    labels, route = series.steps[0].series, Route.HYDROSTATIC
    assumption = _assumption(parts, route)
    density = next((step.density for step in series.steps if step.density is not None), None)
    for cycle, leg in dict.fromkeys((step.cycle, step.leg) for step in series.steps):
        steps = [step for step in series.steps if (step.cycle, step.leg) == (cycle, leg)]
        coefficient = series.effective_pressure_coefficient
        curves = {each: binned(points_of(steps, parts[each], each, coefficient)) for each in HYDROSTATIC}
        if density is None or min(map(len, curves.values())) < 2:
            reason = "no density" if density is None else "P and S velocities at fewer than two pressures"
            yield ThirdOrder(labels, route, assumption, density, flags=(reason,), cycle=cycle, leg=leg)
            continue
        for load, _ in curves["vp_hydro"][:: 1 if leg == "up" else -1]:
            found = {loading: local_slope(points, load, density) for loading, points in curves.items()}
            slopes = {loading: slope for loading, slope in found.items() if slope is not None}
            constants, flags = _local(slopes, density)
            yield ThirdOrder(labels, route, assumption, density, constants, slopes, flags, load, cycle, leg)


def _local(slopes: Mapping[Loading, Slope], density: Number) -> tuple[Murnaghan | None, tuple[str, ...]]:
    if "vs_hydro" not in slopes:
        return None, ("no S velocity near this pressure",)
    try:
        constants = _solve(slopes, density, Route.HYDROSTATIC)
    except InputError as error:
        return None, (str(error),)
    return constants, tuple(_doubts(constants, slopes, Route.HYDROSTATIC))
