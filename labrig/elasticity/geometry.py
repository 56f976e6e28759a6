"""Warnings where the shape or the choice of plugs undermines a result."""

from collections.abc import Iterator, Mapping, Sequence

from labrig.channels import Channel
from labrig.elasticity.angles import plane_wave, ti_stiffness_of
from labrig.elasticity.arithmetic import nominal
from labrig.elasticity.inversion import TI
from labrig.elasticity.results import Elastic
from labrig.elasticity.ti import TIStiffness
from labrig.sample import Plug, Sample
from labrig_instruments.units import format_quantity

_WAVELENGTHS_ACROSS = 5.0  # a narrower plug guides the wave, and slows P towards the bar velocity
_GRAINS_TO_A_WAVELENGTH = 3.0  # coarser grains scatter
_WALK_OFF_SHARE = 0.5  # of the transducer's width; by then half of the plane wave misses the receiver
_DENSITY_SPREAD = 0.03  # Liu 1994 rejects a set of plugs beyond this


def geometry_warnings(
    results: Sequence[Elastic],
    channels: Mapping[str, Channel],
    sample: Sample,
    frequencies: Mapping[str, float] | None = None,
    grain_size: float | None = None,
) -> list[str]:
    """Each warning once, for its worst step. `frequencies` are those of the arrivals, by channel.

    A check is passed over where what it needs is not known. Transducers are taken to be as wide as
    the plug.
    """
    warnings = list(_density_spread(sample))
    for name, channel in channels.items():
        plug = sample.plugs.get(channel.plug, Plug())
        length, diameter = plug.length or sample.length, plug.diameter or sample.diameter
        speeds = [nominal(each.step.velocities[name]) for each in results if name in each.step.velocities]
        if speeds and (frequency := (frequencies or {}).get(name)):
            warnings += _wavelength(name, [speed / frequency for speed in speeds], diameter, grain_size)
        if length and diameter:
            warnings += _walk_off(results, channel, length.value, diameter)
    return warnings


def _density_spread(sample: Sample) -> Iterator[str]:
    densities = {name: plug.density.value for name, plug in sample.plugs.items() if plug.density}
    if densities:
        light, heavy = min(densities, key=densities.__getitem__), max(densities, key=densities.__getitem__)
        if (spread := densities[heavy] / densities[light] - 1) > _DENSITY_SPREAD:
            yield (
                f"plug {heavy} is {100 * spread:.1f} % denser than plug {light}: they may not be the same "
                "rock, and the anisotropy may be only their difference"
            )


def _wavelength(
    name: str, wavelengths: Sequence[float], diameter: float | None, grain_size: float | None
) -> Iterator[str]:
    if diameter and diameter < _WAVELENGTHS_ACROSS * max(wavelengths):
        yield (
            f"{name}: the plug is only {diameter / max(wavelengths):.1f} wavelengths wide; under "
            f"{_WAVELENGTHS_ACROSS:g}, its side walls can bias the velocity"
        )
    if grain_size and min(wavelengths) < _GRAINS_TO_A_WAVELENGTH * grain_size:
        yield f"{name}: a wavelength spans only {min(wavelengths) / grain_size:.1f} grains, which scatter it"


def _walk_off(results: Sequence[Elastic], channel: Channel, length: float, width: float) -> Iterator[str]:
    mode = "p" if channel.wave == "P" else channel.polarisation
    if channel.angle is None or mode is None:
        return
    worst = 0.0
    for result in results:
        if ti_stiffness_of(result):
            rock = TIStiffness(*(nominal(result.values[name]) for name in TI))
            worst = max(worst, length * abs(plane_wave(rock, 1.0, channel.angle, mode).walk_off))
    if worst > _WALK_OFF_SHARE * width:
        yield (
            f"{channel.name}: the beam walks {format_quantity(worst, 'length', 3)} sideways on a face "
            f"{format_quantity(width, 'length', 3)} wide, so the reading may not be a phase velocity, "
            "which C13 and delta need"
        )
