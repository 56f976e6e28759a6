"""The reasons why a step's result is missing or cannot be trusted, as its `flag` names them."""

import math
from collections.abc import Iterator, Mapping

from labrig.elasticity.arithmetic import Number, error_of, known, nominal
from labrig.elasticity.direct import measured, oblique_used, splitting
from labrig.elasticity.inversion import StiffnessFit
from labrig.elasticity.layout import Layout
from labrig.elasticity.ti import TIStiffness, instabilities

# Adjacent plugs of one rock differ by about this much, however well each is timed.
_PLUG_SCATTER = 0.01
_MISFIT_SIGMAS = 3.0
# Like waves that differ by more give moduli 10 % apart, so their mean describes neither.
_ANISOTROPIC = 0.05
# C13 + C44 is a square root. Nearer to zero than this, its square is within two errors of zero, and
# its distribution is cut off and skewed.
_ROOT_SIGMAS = 4.0


def isotropic_doubts(
    velocities: Mapping[str, Number], values: Mapping[str, Number], layout: Layout
) -> Iterator[str]:
    for wave, names in (("P", layout.plain_p), ("S", layout.plain_s)):
        present = [name for name in names if name in velocities]
        if not present:
            yield f"no {wave} velocity"
        elif len(present) < len(names):
            yield f"V{wave.lower()} from {' and '.join(present)} alone"
        elif (spread := splitting([nominal(velocities[name]) for name in names])) > _ANISOTROPIC:
            yield f"not isotropic: {' and '.join(names)} differ by {100 * spread:.1f} %"
    if nominal(values["K"]) <= 0:
        yield "negative bulk modulus: Vp/Vs is below 1.155"
    elif nominal(values["lambda"]) < 0:
        yield "negative lambda and Poisson's ratio: Vp/Vs is below 1.414"


def direct_ti_doubts(
    velocities: Mapping[str, Number], values: Mapping[str, Number], layout: Layout
) -> Iterator[str]:
    needed = {
        "vp0": layout.vp0,
        "vp90": layout.vp90,
        "vs0": layout.vs0 + layout.vsv90,
        "vsh90": layout.vsh90,
        "oblique P": tuple(name for oblique in layout.obliques for name in oblique.p),
    }
    # A part for which there is no channel at all is the same at every step: a note says so once.
    for names in needed.values():
        if names and not measured(velocities, names):
            yield f"no {names[0]}"
    oblique = oblique_used(velocities, layout)
    if oblique is None or not all(known(values[name]) for name in ("c11", "c33", "c44")):
        return
    if not known(values["c13"]):
        yield f"no real C13: {oblique.p[0]} is too slow for the velocities along the axes"
    if measured(velocities, oblique.sv) and not known(values["c13_psv"]):
        yield f"no real C13 from P and SV: {oblique.sv[0]} is too near {oblique.p[0]}"


def ti_doubts(values: Mapping[str, Number]) -> Iterator[str]:
    rock = TIStiffness(*(values[name] for name in ("c11", "c33", "c44", "c66", "c13")))
    for cause in instabilities(rock):
        yield f"unstable: {cause}"
    if nominal(rock.c44) >= nominal(rock.c33):
        yield "not physical: along the axis S is no slower than P"
    coupling = rock.c13 + rock.c44
    if nominal(coupling) < _ROOT_SIGMAS * (error_of(coupling) or math.nan):
        yield "C13 is near the limit of its root, so first-order errors of C13 and delta are unreliable"


def misfit_doubts(fit: StiffnessFit, symmetry: str) -> Iterator[str]:
    """Test the symmetry against the velocities that the constants do not need."""
    if fit.redundancy == 0:
        return
    errors = [max((error_of(each) or 0.0) / nominal(each), _PLUG_SCATTER) for each in fit.velocities]
    chi_square = sum((each / error) ** 2 for each, error in zip(fit.residuals.values(), errors, strict=True))
    if chi_square / fit.redundancy > _MISFIT_SIGMAS**2:
        worst = max(fit.residuals, key=lambda name: abs(fit.residuals[name]))
        # With one velocity to spare, any of those involved could be the wrong one.
        culprit = f", at {worst}" if fit.redundancy > 1 else ""
        yield f"not {symmetry}: the best fit misses by up to {100 * abs(fit.residuals[worst]):.1f} %{culprit}"


def layout_notes(layout: Layout, by_formulas: bool) -> Iterator[str]:
    """What the choice of channels assumes, or leaves out."""
    if layout.isotropic:
        averaged = [names for names in (layout.plain_p, layout.plain_s) if len(names) > 1]
        for names in averaged:
            yield f"the isotropic moduli use the mean of {' and '.join(names)}"
        if layout.directed:
            plain = ", ".join(layout.plain_p + layout.plain_s)
            yield f"K, G, M and E take the rock as isotropic, from {plain}"
    if any(channel.loading for channel in layout.directed):
        yield "the stiffnesses take the axis of the load as the symmetry axis"
    if layout.ti and by_formulas:
        parts = {
            "C33 needs vp0": layout.vp0,
            "C11 needs vp90": layout.vp90,
            "C44 needs vs0 or vsv90": layout.vs0 + layout.vsv90,
            "C66 needs vsh90": layout.vsh90,
            "C13 and delta need an oblique P wave such as vp45": layout.obliques,
        }
        if lacking := [need for need, channels in parts.items() if not channels]:
            yield "not measured: " + "; ".join(lacking)
