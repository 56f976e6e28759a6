"""Vs from Vp: trends by lithology, and Greenberg and Castagna's (1992) prediction for mixed rock."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from uncertainties.umath import sqrt

from labrig.elasticity.arithmetic import Number, nominal
from labrig.rockphysics.fluids import Fluid
from labrig.rockphysics.minerals import MINERALS
from labrig.rockphysics.mixing import hill
from labrig.rockphysics.roots import root
from labrig.rockphysics.substitution import fluid_stiffening, require_pore_space
from labrig.rockphysics.validity import Range, require, require_fraction, require_positive, warn
from labrig_instruments.errors import InputError, suggestion
from labrig_instruments.trace import Floats

_SLOWEST = 1500.0  # m/s: the trends end near the velocity of water
_MIXED_ROCK = Range("Vp", 1.5, 7.1, "km/s")


@dataclass(frozen=True)
class ShearTrend:
    """Vs = a Vp² + b Vp + c in km/s, over a range of Vp, with the data's scatter where it is published."""

    a: float
    b: float
    c: float
    vp_range: tuple[float, float]
    scatter: float | None = None
    dry: bool = False

    def at(self, vp: Number) -> Number:
        """In m/s, with no check of the range."""
        km_s = vp / 1e3
        return 1e3 * (self.a * km_s**2 + self.b * km_s + self.c)


# Castagna, Batzle and Kan (1993), Table 3, eqs. 8 and 9 and Table B-2; the last three, Omovie (2019).
TRENDS = {
    "sandstone": ShearTrend(0, 0.80416, -0.85588, (1.5, 6.0), 0.106),
    "shale": ShearTrend(0, 0.76969, -0.86735, (1.5, 5.0), 0.120),
    "limestone": ShearTrend(-0.05508, 1.01677, -1.03049, (1.5, 6.4), 0.088),
    "dolomite": ShearTrend(0, 0.58321, -0.07775, (4.5, 7.1), 0.104),
    "mudrock": ShearTrend(0, 0.8621, -1.1724, (1.5, 6.0)),
    "Han's sandstones": ShearTrend(0, 0.7936, -0.7868, (3.0, 5.5)),
    "coal": ShearTrend(-0.232, 1.542, -1.214, (1.5, 3.3)),
    "dry sandstone": ShearTrend(0, 1 / 1.5, 0, (1.5, 6.0), dry=True),
    "dry shale": ShearTrend(0, 0.527, 0.282, (1.5, 6.0), dry=True),
    "dry organic shale": ShearTrend(0, 0.544, 0.263, (1.5, 6.0), dry=True),
    "kerogen": ShearTrend(0, 0.571, 0, (1.5, 7.1)),
}
_DRAWN = ("sandstone", "shale", "limestone", "dolomite", "mudrock", "dry sandstone")


def _trend(name: str) -> ShearTrend:
    found = next((trend for known, trend in TRENDS.items() if known.lower() == name.lower()), None)
    if found is None:
        raise InputError(f"there is no Vp-Vs trend for '{name}'; {suggestion(name, TRENDS)}")
    return found


def _require_fast_enough(vp: Number) -> None:
    require(nominal(vp) >= _SLOWEST, "the Vp-Vs trends have no meaning below a Vp of 1.5 km/s")


def trend_vs(vp: Number, lithology: str) -> Number:
    """Vs = a Vp² + b Vp + c, in m/s, on a trend of Castagna et al. (1993) or Omovie (2019).

    For water-saturated rock `lithology` is sandstone, shale, limestone, dolomite, mudrock, coal or "Han's
    sandstones". There are also "dry sandstone", "dry shale", "dry organic shale" and kerogen.

    >>> round(trend_vs(4000, "mudrock"))
    2276
    """
    trend = _trend(lithology)
    _require_fast_enough(vp)
    Range("Vp", *trend.vp_range, "km/s").check(f"The {lithology} Vp-Vs trend", vp)
    return trend.at(vp)


@dataclass(frozen=True)
class TrendCurve:
    """A trend over its range, in m/s."""

    name: str
    vp: Floats
    vs: Floats
    dry: bool


def trend_curves() -> list[TrendCurve]:
    """The lines of the Vp-Vs crossplot."""
    curves = []
    for name in _DRAWN:
        trend = TRENDS[name]
        vp = 1e3 * np.linspace(*trend.vp_range, 50)
        curves.append(TrendCurve(name, vp, np.array([trend.at(each) for each in vp]), trend.dry))
    return curves


def _mixed_trend(vp: Number, lithologies: Mapping[str, Number]) -> Number:
    return hill(list(lithologies.values()), [_trend(name).at(vp) for name in lithologies])


def greenberg_castagna(vp: Number, lithologies: Mapping[str, Number]) -> Number:
    """Vs of brine-filled rock: the Hill average of `trend_vs`, by each lithology's share of the solid.

    `vp` is in m/s, and `lithologies` is like `{"sandstone": 0.8, "shale": 0.2}`.
    """
    _require_fast_enough(vp)
    _MIXED_ROCK.check("Greenberg-Castagna", vp)
    return _mixed_trend(vp, lithologies)


@dataclass(frozen=True)
class ReservoirRock:
    """A rock whose pores hold `fluid`, and the `brine` that the trends presume in its place."""

    vp: Number
    density: Number
    porosity: Number
    mineral_modulus: Number
    lithologies: Mapping[str, Number]
    fluid: Fluid
    brine: Fluid


def greenberg_castagna_with_hydrocarbons(rock: ReservoirRock) -> Number:
    """Vs such that the rock, once substituted to brine, lies on the mixed trend."""
    shear, _ = _frame_on_trend(rock, offset=0.0)
    return sqrt(shear / rock.density)


def organic_shale_vs(rock: ReservoirRock) -> Number:
    """Experimental: Omovie's (2019, eqs. 3.12 to 3.16) modification for kerogen.

    It was tuned on logs that are not published, and its stopping rule can be read in two ways.
    """
    warn("The organic-shale Vs is experimental")
    offset = _vp_without_kerogen(rock) - rock.vp
    _, brine_vp = _frame_on_trend(rock, offset)
    one_plus_slack = (brine_vp - offset) / rock.vp
    return _mixed_trend(brine_vp / one_plus_slack, rock.lithologies)


def _frame_on_trend(rock: ReservoirRock, offset: Number) -> tuple[Number, Number]:
    """The shear modulus, and Vp with brine, at which that Vp less `offset` lies on the trend.

    The published iteration adjusts a guess at Vp. Solving for the frame's bulk modulus instead
    reaches the same point, but between limits that are known.
    """
    require_positive(density=rock.density)
    for fluid in (rock.fluid, rock.brine):
        require_pore_space(rock.mineral_modulus, fluid.bulk_modulus, rock.porosity)
    brine_density = rock.density + rock.porosity * (rock.brine.density - rock.fluid.density)
    p_modulus = rock.density * rock.vp**2

    def moduli(frame: Number) -> tuple[Number, Number]:
        own, with_brine = (
            frame + fluid_stiffening(frame, rock.mineral_modulus, fluid.bulk_modulus, rock.porosity)
            for fluid in (rock.fluid, rock.brine)
        )
        return 3 / 4 * (p_modulus - own), sqrt((p_modulus - own + with_brine) / brine_density)

    def misfit(frame: Number) -> Number:
        shear, brine_vp = moduli(frame)
        return shear - brine_density * _mixed_trend(brine_vp - offset, rock.lithologies) ** 2

    _require_fast_enough(rock.vp)
    stiffest = min(nominal(rock.mineral_modulus), nominal(p_modulus))
    frame = root(misfit, 0, stiffest, "no frame softer than its mineral puts this Vp on the Vp-Vs trend")
    shear, brine_vp = moduli(frame)
    _MIXED_ROCK.check("Greenberg-Castagna", brine_vp)
    return shear, brine_vp


def _vp_without_kerogen(rock: ReservoirRock) -> Number:
    """Undo a Hill average of P-wave moduli: M = ½ [(1−x) Mn + x Mk] + ½ / [(1−x)/Mn + x/Mk]."""
    x = rock.lithologies.get("kerogen", 0.0)
    require_fraction(kerogen_share=x)
    kerogen = MINERALS["kerogen"]
    M, Mk = rock.density * rock.vp**2, kerogen.p_modulus
    require(nominal(x) < 1 and nominal(M) > nominal(Mk), "the rock is no stiffer than pure kerogen")

    # Cleared of fractions it is a Mn² + b Mn − c = 0; this form of the positive root survives x = 0.
    a = x * (1 - x)
    b = Mk * ((1 - x) ** 2 + x**2 + 1) - 2 * M * x
    c = Mk * (1 - x) * (2 * M - x * Mk)
    modulus = 2 * c / (b + sqrt(b**2 + 4 * a * c))
    density = (rock.density - x * kerogen.density) / (1 - x)
    return sqrt(modulus / density)
