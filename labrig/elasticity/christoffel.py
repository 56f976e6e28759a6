"""Plane waves in a rock of any symmetry.

The three values of `rho V^2` along a unit vector n are the eigenvalues of the Christoffel matrix
`C_ijkl n_j n_l`, and its eigenvectors are the directions in which the waves move the rock.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from labrig.channels import Channel
from labrig_instruments.trace import Floats

_VOIGT = np.array([[0, 5, 4], [5, 1, 3], [4, 3, 2]])
_NEGLIGIBLE = 1e-6  # of a unit vector's component


def christoffel_matrix(stiffness: Floats, path: Floats) -> Floats:
    tensor = stiffness[_VOIGT[:, :, None, None], _VOIGT[None, None, :, :]]
    matrix: Floats = np.einsum("ijkl,...j,...l->...ik", tensor, path, path)
    return matrix


def phase_velocities(stiffness: ArrayLike, density: float, direction: ArrayLike) -> Floats:
    """The P, fast S and slow S velocities in m/s, along one `direction` (x, y, z) or an array of them.

    ρV² are the eigenvalues of C_ijkl n_j n_l. `stiffness` is a 6 × 6 matrix in Pa, such as
    `TIStiffness.matrix()`. It takes plain numbers, and carries no errors.

    >>> phase_velocities(np.diag([36e9, 36e9, 36e9, 4e9, 9e9, 16e9]), 1000.0, [1, 0, 0])
    array([6000., 4000., 3000.])
    """
    path = np.asarray(direction, dtype=float)
    path = path / np.linalg.norm(path, axis=-1, keepdims=True)
    moduli = np.linalg.eigvalsh(christoffel_matrix(np.asarray(stiffness, dtype=float), path))[..., ::-1]
    return np.sqrt(np.where(moduli > 0, moduli, np.nan) / density)


def is_stable(stiffness: ArrayLike) -> bool:
    """Whether every strain stores energy: the 6 × 6 matrix is positive definite."""
    return bool(np.linalg.eigvalsh(np.asarray(stiffness, dtype=float))[0] > 0)


def path_of(channel: Channel) -> Floats:
    """The unit vector along which a channel's wave travels."""
    angle, azimuth = channel.angle or 0.0, channel.azimuth or 0.0
    across = math.sin(angle)
    return np.array([across * math.cos(azimuth), across * math.sin(azimuth), math.cos(angle)])


def is_oblique(channel: Channel) -> bool:
    return bool(np.count_nonzero(np.abs(path_of(channel)) > _NEGLIGIBLE) > 1)


def shear_motion(channel: Channel, orthorhombic: bool) -> Floats | None:
    """Roughly how an S wave moves the rock; None where the channel does not say which S wave it is.

    SH moves across the symmetry plane that holds the path, and SV within it. Along axis 1 or 2 that
    plane is the one with axis 3. Off the symmetry planes an S wave is neither.
    """
    path = path_of(channel)
    (normals,) = np.nonzero(np.abs(path) <= _NEGLIGIBLE)
    if normals.size == 0:
        return None
    axes = np.eye(3)
    motion: Floats = axes[normals[0]]
    if channel.moves_along is not None:
        motion = axes[channel.moves_along - 1]
        return motion if abs(motion @ path) < 1 - _NEGLIGIBLE else None
    if abs(path[2]) > 1 - _NEGLIGIBLE:
        return None if orthorhombic else motion
    if channel.polarisation is None:
        return None
    return motion if channel.polarisation == "sh" else np.cross(motion, path)
