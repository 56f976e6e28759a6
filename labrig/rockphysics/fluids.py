"""Pore fluids, after Batzle and Wang (1992), Seismic properties of pore fluids.

The formulas are in their units (°C, MPa, g/cm³, m/s) and use their symbols. Arguments and results
are SI, and pressures are absolute.
"""

from dataclasses import dataclass

from uncertainties.umath import exp, sqrt

from labrig.elasticity.arithmetic import Number, nominal
from labrig.rockphysics.mixing import reuss, voigt
from labrig.rockphysics.validity import Range, require, require_fraction, require_positive, warn

# Their Table 1: water's velocity is the sum of w[i][j] T^i P^j.
WATER_VELOCITY = (
    (1402.85, 1.524, 3.437e-3, -1.197e-5),
    (4.871, -0.0111, 1.739e-4, -1.628e-6),
    (-0.04783, 2.747e-4, -2.135e-6, 1.237e-8),
    (1.487e-4, -6.503e-7, -1.455e-8, 1.327e-10),
    (-2.197e-7, 7.987e-10, 5.230e-11, -4.614e-13),
)

_PRESSURES = Range("pressure", 0, 100, "MPa")
_BRINE_TEMPERATURES = Range("temperature", 0, 100, "degC")
_SALINITIES = Range("salinity", 0, 28, "%")  # about what hot water dissolves
_OIL_TEMPERATURES = Range("temperature", 0, 150, "degC")
_API_GRAVITIES = Range("API gravity", 5, 70)
_GAS_GRAVITIES = Range("gas gravity", 0.55, 1.8)  # from methane up
_REDUCED_TEMPERATURES = Range("temperature over the gas's critical one", 1.1, 3)  # below, it may condense
_ZERO_CELSIUS = 273.15


@dataclass(frozen=True)
class Fluid:
    """Bulk modulus in Pa, density in kg/m³ and, where it is known, viscosity in Pa s."""

    bulk_modulus: Number
    density: Number
    viscosity: Number | None = None

    def __post_init__(self) -> None:
        require_positive(fluid_modulus=self.bulk_modulus, fluid_density=self.density)

    @property
    def velocity(self) -> Number:
        return sqrt(self.bulk_modulus / self.density)


def _celsius_and_mpa(relation: str, temperature: Number, pressure: Number) -> tuple[Number, Number]:
    require_positive(absolute_temperature=temperature)
    require(nominal(pressure) >= 0, "a fluid's absolute pressure cannot be negative")
    _PRESSURES.check(relation, pressure)
    return temperature - _ZERO_CELSIUS, pressure / 1e6


def _liquid(relation: str, velocity: Number, density_g_cc: Number, viscosity: Number | None = None) -> Fluid:
    require(
        nominal(velocity) > 0 and nominal(density_g_cc) > 0,
        f"{relation} gives no liquid at that temperature and pressure",
    )
    density = 1e3 * density_g_cc
    return Fluid(density * velocity**2, density, viscosity)


def brine(temperature: Number, pressure: Number, salinity: Number = 0.0) -> Fluid:
    """Water, or sodium chloride brine, by the polynomials of Batzle and Wang (1992).

    `temperature` is in kelvin, `pressure` absolute in Pa, and `salinity` a fraction of the weight.

    >>> round(brine(temperature=353.15, pressure=45e6, salinity=0.035).velocity)
    1672
    """
    relation = "Batzle-Wang brine"
    require_fraction(salinity=salinity)
    T, P = _celsius_and_mpa(relation, temperature, pressure)
    require(nominal(T) >= 0, f"{relation} does not reach below freezing")
    _BRINE_TEMPERATURES.check(relation, temperature)
    _SALINITIES.check(relation, salinity)
    S = salinity

    heating = -80 * T - 3.3 * T**2 + 0.00175 * T**3
    compression = P * (489 - 2 * T + 0.016 * T**2 - 1.3e-5 * T**3) - P**2 * (0.333 + 0.002 * T)
    water_density = 1 + 1e-6 * (heating + compression)
    salt = 300 * P - 2400 * P * S + T * (80 + 3 * T - 3300 * S - 13 * P + 47 * P * S)
    density = water_density + S * (0.668 + 0.44 * S + 1e-6 * salt)

    water_velocity = sum(w * T**i * P**j for i, row in enumerate(WATER_VELOCITY) for j, w in enumerate(row))
    linear = 1170 - 9.6 * T + 0.055 * T**2 - 8.5e-5 * T**3 + 2.6 * P - 0.0029 * T * P - 0.0476 * P**2
    # Early printings have 1820 in the last term.
    velocity = water_velocity + S * linear + S**1.5 * (780 - 10 * P + 0.16 * P**2) - 820 * S**2

    thinning = (0.42 * (S**0.8 - 0.17) ** 2 + 0.045) * T**0.8
    centipoise = 0.1 + 0.333 * S + (1.65 + 91.9 * S**3) * exp(-thinning)
    return _liquid(relation, velocity, density, 1e-3 * centipoise)


def with_dissolved_gas(gas_free: Fluid, gas_water_ratio: Number) -> Fluid:
    """Brine holding that many litres of gas a litre: K = K_brine / (1 + 0.0494 R).

    Castagna, Batzle and Kan (1993), eq. 48. They doubt that the effect is so large.
    """
    require(nominal(gas_water_ratio) >= 0, "a gas-water ratio cannot be negative")
    return Fluid(gas_free.bulk_modulus / (1 + 0.0494 * gas_water_ratio), gas_free.density, gas_free.viscosity)


def most_dissolved_gas(temperature: Number, pressure: Number, api: Number, gas_gravity: Number) -> Number:
    """The gas-oil ratio, in litres a litre, at the bubble point."""
    T, P = _celsius_and_mpa("Batzle-Wang oil", temperature, pressure)
    return 2.03 * gas_gravity * (P * exp(0.02878 * api - 0.00377 * T)) ** 1.205


def oil(
    temperature: Number, pressure: Number, api: Number, gas_oil_ratio: Number = 0.0, gas_gravity: Number = 0.6
) -> Fluid:
    """Dead oil or, with a `gas_oil_ratio` in litres a litre, live oil, after Batzle and Wang (1992).

    `temperature` is in kelvin and `pressure` absolute in Pa. `api` is the oil's API gravity, and
    `gas_gravity` the dissolved gas's density over that of air.
    """
    relation = "Batzle-Wang oil"
    require_positive(API_gravity=api, gas_gravity=gas_gravity)
    require(nominal(gas_oil_ratio) >= 0, "a gas-oil ratio cannot be negative")
    T, P = _celsius_and_mpa(relation, temperature, pressure)
    require(nominal(T) > -17.78, f"{relation} does not reach below 0 degF")
    _OIL_TEMPERATURES.check(relation, temperature)
    _API_GRAVITIES.check(relation, api)
    D = 141.5 / (api + 131.5)
    R, G = gas_oil_ratio, gas_gravity

    if nominal(R) == 0:
        compressed = D + (0.00277 * P - 1.71e-7 * P**3) * (D - 1.15) ** 2 + 3.49e-4 * P
        density = compressed / (0.972 + 3.81e-4 * (T + 17.78) ** 1.175)
        return _liquid(relation, _oil_velocity(T, P, D), density)

    limit = nominal(most_dissolved_gas(temperature, pressure, api, G))
    if nominal(R) > limit:
        warn(f"{relation}: the gas-oil ratio is outside the range 0 to {limit:.3g} L/L that can dissolve")
    volume_factor = 0.972 + 0.00038 * (2.4 * R * sqrt(G / D) + T + 17.8) ** 1.175
    pseudo_density = D / (volume_factor * (1 + 0.001 * R))
    density = (D + 0.0012 * G * R) / volume_factor
    return _liquid(relation, _oil_velocity(T, P, pseudo_density), density)


def _oil_velocity(T: Number, P: Number, D: Number) -> Number:
    cross_term = 0.0115 * (4.12 * sqrt(1.08 / D - 1) - 1) * T * P
    return 2096 * sqrt(D / (2.6 - D)) - 3.7 * T + 4.64 * P + cross_term


def gas(temperature: Number, pressure: Number, gas_gravity: Number) -> Fluid:
    """Hydrocarbon gas, with its adiabatic modulus, after Batzle and Wang (1992): ρ = M P / (Z R T).

    `temperature` is in kelvin, `pressure` absolute in Pa, and `gas_gravity` the density over that of air.
    """
    relation = "Batzle-Wang gas"
    require_positive(gas_pressure=pressure, gas_gravity=gas_gravity)
    _, P = _celsius_and_mpa(relation, temperature, pressure)
    _GAS_GRAVITIES.check(relation, gas_gravity)
    critical_pressure = 4.892 - 0.4048 * gas_gravity
    require(nominal(critical_pressure) > 0, f"no gas has a gravity of {nominal(gas_gravity):g}")
    p = P / critical_pressure
    t = temperature / (94.72 + 170.75 * gas_gravity)
    _REDUCED_TEMPERATURES.check(relation, t)

    slope = 0.03 + 0.00527 * (3.5 - t) ** 3
    decay = (0.45 + 8 * (0.56 - 1 / t) ** 2) / t
    E = 0.109 * (3.85 - t) ** 2 * exp(-decay * p**1.2)
    Z = slope * p + 0.642 * t - 0.007 * t**4 - 0.52 + E
    dZ_dp = slope - 1.2 * decay * p**0.2 * E
    stiffening = 1 - p / Z * dZ_dp
    is_gas = nominal(Z) > 0 and nominal(stiffening) > 0
    require(is_gas, f"{relation} gives no gas at that temperature and pressure")

    density_g_cc = 28.8 * gas_gravity * P / (8.314 * Z * temperature)
    heat_capacity_ratio = 0.85 + 5.6 / (p + 2) + 27.1 / (p + 3.5) ** 2 - 8.7 * exp(-0.65 * (p + 1))
    return Fluid(pressure * heat_capacity_ratio / stiffening, 1e3 * density_g_cc)


def wood(*parts: tuple[Number, Fluid]) -> Fluid:
    """Fluids mixed finely: 1/K = Σ S/K and ρ = Σ S ρ (Wood).

    Each part is a saturation and its fluid, as in `wood((0.3, water), (0.7, methane))`.
    """
    saturations = [saturation for saturation, _ in parts]
    return Fluid(
        reuss(saturations, [fluid.bulk_modulus for _, fluid in parts]),
        voigt(saturations, [fluid.density for _, fluid in parts]),
    )
