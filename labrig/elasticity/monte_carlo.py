"""Errors by Monte Carlo, and the check that they give of first-order propagation."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
from uncertainties import covariance_matrix

from labrig.channels import Channel
from labrig.elasticity.arithmetic import Number, error_of, nominal
from labrig.elasticity.direct import direct_values
from labrig.elasticity.layout import layout_of
from labrig.elasticity.results import Elastic
from labrig.velocities import raw_input
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Floats

DRAWS = 20_000
"""Enough to give an error to half a per cent of itself."""

_CHECKED = ("c13", "delta")  # they pass through a square root; the rest are nearly linear
_DISAGREEMENT = 0.2
_FAILED_SHARE = 0.01


def with_monte_carlo_errors(result: Elastic, channels: Mapping[str, Channel], seed: int = 0) -> Elastic:
    """The same values, each with the standard deviation of the closed formulas over random inputs.

    Velocities and density are drawn together from a normal distribution with their full covariance.
    The new errors carry no correlations, so make a budget from the result as it was.
    """
    layout = layout_of(tuple(channels.values()))
    if layout.orthorhombic:
        raise InputError(
            "Monte Carlo covers the isotropic and TI formulas, but these channels are orthorhombic"
        )
    step = result.step
    inputs = [*step.velocities.values(), 1.0 if step.density is None else step.density]
    if not any(map(error_of, inputs)):
        return result
    *velocities, density = _draw(inputs, np.random.default_rng(seed))
    with np.errstate(invalid="ignore"):
        drawn = direct_values(dict(zip(step.velocities, velocities, strict=True)), density, layout)
    values = {
        name: raw_input(nominal(value), float(np.nanstd(drawn[name])), "Monte Carlo")
        if error_of(value)
        else value
        for name, value in result.values.items()
    }
    flags = [
        doubt
        for name in _CHECKED
        if name in values
        for doubt in _check(name, result.values[name], drawn[name])
    ]
    notes = (*result.notes, f"the errors are standard deviations over {DRAWS:,} random draws")
    return replace(result, values=values, flags=(*result.flags, *flags), notes=notes)


def _draw(inputs: list[Number], generator: np.random.Generator) -> Floats:
    centres = np.array([nominal(each) for each in inputs])
    tied = [each + raw_input(0.0, None, "") for each in inputs]  # plain floats have no covariance to ask for
    covariance = np.array(covariance_matrix(tied))
    draws: Floats = generator.multivariate_normal(centres, covariance, DRAWS, check_valid="ignore")
    return draws.T


def _check(name: str, first_order: Number, drawn: Floats) -> Iterator[str]:
    failed = float(np.isnan(drawn).mean())
    if failed > _FAILED_SHARE and name == "c13":
        yield f"{100 * failed:.0f} % of the draws have no real C13"
    error = error_of(first_order)
    if error and abs((times := float(np.nanstd(drawn)) / error) - 1) > _DISAGREEMENT:
        yield f"the Monte Carlo error of {name} is {times:.2f} times the first-order one"
