"""Sonic logs in the Log ASCII Standard (LAS), and their velocities at a plug's depth."""

import io
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from labrig.rockphysics.validity import require
from labrig_instruments.encoding import decode
from labrig_instruments.errors import InputError, suggestion
from labrig_instruments.trace import Floats
from labrig_instruments.units import FOOT, Unit, find_unit

# Usual mnemonics, the likeliest first.
P_CURVES = ("DTCO", "DTC", "DT", "DTP", "DT4P", "DT24", "AC", "VP")
S_CURVES = ("DTSM", "DTS", "DTSH", "DT4S", "ACS", "VS")

RECEIVER_SPAN = 2 * FOOT  # the length of rock that a sonic tool averages

_LAS_SPELLINGS = {"f": "ft", "feet": "ft", "meter": "m", "meters": "m", "metres": "m", "uspf": "us/ft"}
_LOGGED_VELOCITIES = (100.0, 10_000.0)  # m/s; anything else is a null value that the header did not declare


@dataclass(frozen=True)
class SonicLog:
    """Depths in metres and velocities in m/s, NaN in the gaps. `vs` is None without a shear curve."""

    depths: Floats
    vp: Floats
    vs: Floats | None
    notes: tuple[str, ...] = ()


def velocity_at(depths: Floats, velocities: Floats, depth: float, span: float = RECEIVER_SPAN) -> float:
    """The ray average of a log over `span` around a depth, widened to one sample if the log is coarser."""
    top, bottom = float(np.nanmin(depths)), float(np.nanmax(depths))
    reach = max(span, (bottom - top) / max(depths.size - 1, 1)) / 2
    require(
        top - reach <= depth <= bottom + reach,
        f"a depth of {depth:.6g} m is not on the log, which runs from {top:.6g} to {bottom:.6g} m",
    )
    near = velocities[(np.abs(depths - depth) <= reach * (1 + 1e-9)) & np.isfinite(velocities)]
    require(near.size > 0, f"the log has no value at {depth:.6g} m")
    return float(1 / np.mean(1 / near))


def read_sonic_log(path: Path, p_curve: str | None = None, s_curve: str | None = None) -> SonicLog:
    """Read the P and S curves, as slownesses or velocities: those named, or else the usual ones."""
    curves = {curve.mnemonic.upper(): curve for curve in _read_curves(path)}
    p, s = _find(path, curves, p_curve, P_CURVES), _find(path, curves, s_curve, S_CURVES)
    if p is None:
        raise InputError(f"{path}: has no P sonic curve of a usual name; name one of {', '.join(curves)}")
    index = next(iter(curves.values()))
    depth_unit = _unit(index)
    if depth_unit is None or depth_unit.dimension != "length":
        raise InputError(f"{path}: the first curve, {index.mnemonic}, should be a depth in M or FT")
    depths = depth_unit.to_si(_numbers(path, index))
    note = f"{path.name}: Vp is from {p.mnemonic}" + (f" and Vs from {s.mnemonic}" if s is not None else "")
    return SonicLog(depths, _velocities(path, p), None if s is None else _velocities(path, s), (note,))


def _read_curves(path: Path) -> list[Any]:
    try:
        import lasio
    except ImportError:
        raise InputError("reading a LAS file needs the package lasio: pip install lasio") from None
    # Given a name or a string, lasio would take a web address for a file to fetch.
    text = io.StringIO(decode(path.read_bytes()), newline=None)
    try:
        curves = list(lasio.read(text).curves)
    except Exception as error:  # lasio has no common class for its refusals
        cause = str(error).strip("'\" \n").splitlines() or [type(error).__name__]
        raise InputError(f"{path}: cannot be read as a LAS file: {cause[-1]}") from None
    if not curves or len(curves[0].data) == 0:
        raise InputError(f"{path}: holds no log data; a LAS file lists them after a line '~A'")
    return curves


def _find(path: Path, curves: dict[str, Any], named: str | None, usual: tuple[str, ...]) -> Any:
    if named is None:
        return next((curves[name] for name in usual if name in curves), None)
    if named.upper() not in curves:
        raise InputError(f"{path}: has no curve '{named}'; {suggestion(named, curves)}")
    return curves[named.upper()]


def _unit(curve: Any) -> Unit | None:
    parts = str(curve.unit).strip().lower().split("/")
    return find_unit("/".join(_LAS_SPELLINGS.get(part, part) for part in parts))


def _numbers(path: Path, curve: Any) -> Floats:
    try:
        return np.asarray(curve.data, dtype=np.float64)
    except ValueError as error:
        raise InputError(f"{path}: curve {curve.mnemonic}: {error}") from None


def _velocities(path: Path, curve: Any) -> Floats:
    found = _unit(curve)
    if found is None or found.dimension not in ("slowness", "velocity"):
        raise InputError(f"{path}: curve {curve.mnemonic} is in '{curve.unit}', not in US/F, US/M or M/S")
    values = found.to_si(_numbers(path, curve))
    with np.errstate(divide="ignore"):
        velocities = 1 / values if found.dimension == "slowness" else values
    slowest, fastest = _LOGGED_VELOCITIES
    return np.where((velocities > slowest) & (velocities < fastest), velocities, np.nan)
