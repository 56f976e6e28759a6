"""One step's velocities, channel by channel, with another fluid in the pores."""

from dataclasses import replace

from uncertainties.umath import sqrt

from labrig.channels import Channel
from labrig.elasticity.angles import Mode, plane_wave
from labrig.elasticity.arithmetic import Number, nominal
from labrig.elasticity.ti import TIStiffness
from labrig.rockphysics import layered, substitution
from labrig.rockphysics.fluids import Fluid
from labrig.rockphysics.interpreting.specimen import Specimen
from labrig.rockphysics.medium import Medium
from labrig.rockphysics.validity import require, warn


def with_fluid(specimen: Specimen, fluid: Fluid | None) -> Specimen:
    """The specimen with `fluid` in its pores, or dry for None.

    Each channel's ρV² changes by as much as the model's does. So differences between channels that
    the model lacks are kept, and the way back returns the start.
    """
    specimen.need("is_dry", "density", "porosity", "solid.bulk_modulus")
    before = None if specimen.is_dry else specimen.fluid
    velocities = specimen.step.velocities
    if specimen.stiffness is None:
        gain = _isotropic_gain(specimen, before, fluid)
        gains = {name: gain if specimen.channels[name].wave == "P" else 0.0 for name in velocities}
    else:
        gains = _ti_gains(specimen, specimen.stiffness, before, fluid)

    density = specimen.density
    if before is not None:
        density = substitution.drained_density(density, before, specimen.porosity)
    if fluid is not None:
        density = density + specimen.porosity * fluid.density

    moduli = {name: specimen.density * velocities[name] ** 2 + gain for name, gain in gains.items()}
    for name, modulus in moduli.items():
        require(nominal(modulus) > 0, f"{name} is too slow for the fluid that the rock is said to hold")
    changed = {name: sqrt(modulus / density) for name, modulus in moduli.items()}
    return replace(specimen, step=replace(specimen.step, velocities=changed, density=density))


def _isotropic_gain(specimen: Specimen, before: Fluid | None, after: Fluid | None) -> Number:
    if specimen.layout.directed and not specimen.layout.isotropic:
        warn("the velocities give no complete TI tensor, so Gassmann's isotropic equation is used")
    mineral, porosity = specimen.solid.bulk_modulus, specimen.porosity
    rock: Medium = specimen.medium
    if before is not None:
        rock = substitution.drain(rock, mineral, before, porosity)
    if after is not None:
        rock = substitution.saturate(rock, mineral, after, porosity)
    return rock.bulk_modulus - specimen.medium.bulk_modulus


def _ti_gains(
    specimen: Specimen, start: TIStiffness, before: Fluid | None, after: Fluid | None
) -> dict[str, Number]:
    mineral, porosity = specimen.solid.bulk_modulus, specimen.porosity
    specimen.assumptions.append("the rock is TI, so fluids are substituted after Brown and Korringa")
    rock = start
    if before is not None:
        rock = layered.drain_ti(rock, mineral, before, porosity)
    if after is not None:
        rock = layered.saturate_ti(rock, mineral, after, porosity)
    return {
        name: _wave_modulus(rock, specimen.channels[name]) - _wave_modulus(start, specimen.channels[name])
        for name in specimen.step.velocities
    }


def _wave_modulus(rock: TIStiffness, channel: Channel) -> Number:
    """ρV² of the channel's wave. S of unstated polarisation is taken as SH, which no fluid stiffens."""
    mode: Mode = "p" if channel.wave == "P" else channel.polarisation or "sh"
    return plane_wave(rock, 1.0, channel.angle or 0.0, mode).phase_velocity ** 2
