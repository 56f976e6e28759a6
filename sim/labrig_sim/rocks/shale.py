"""Three plugs of Mannville shale, sample SSA010 of Hemsing 2007 (MSc thesis, University of Alberta).

Once creep has ended, a cycle to 75 MPa gives the velocities of its Table A.3 on both legs.
"""

import math

import numpy as np

from labrig_sim.loading import Loading
from labrig_sim.paths import WavePath

DENSITY = 2601.2
LENGTHS = {0: 21.40e-3, 45: 28.27e-3, 90: 25.58e-3}
_OTHER_LENGTH = 25e-3  # of a plug at any other angle

# MPa, then vp90, vp45, vp0, vsh90, vsv45 and vs0 in m/s.
_UP = (
    (5, 4383, 3838, 3572, 2740, 2538, 2462),
    (10, 4425, 3897, 3606, 2747, 2547, 2482),
    (15, 4434, 3908, 3647, 2764, 2563, 2497),
    (20, 4459, 3960, 3680, 2781, 2573, 2505),
    (25, 4479, 4031, 3702, 2799, 2590, 2520),
    (30, 4496, 4056, 3758, 2814, 2605, 2526),
    (35, 4514, 4074, 3787, 2838, 2625, 2540),
    (40, 4530, 4105, 3805, 2847, 2636, 2547),
    (45, 4549, 4125, 3824, 2850, 2645, 2553),
    (50, 4563, 4143, 3852, 2857, 2650, 2561),
    (55, 4572, 4166, 3884, 2861, 2659, 2571),
    (60, 4581, 4186, 3903, 2867, 2665, 2575),
    (65, 4588, 4200, 3920, 2874, 2674, 2583),
    (70, 4596, 4216, 3950, 2878, 2685, 2591),
    (75, 4607, 4228, 3967, 2882, 2692, 2599),
)
_DOWN = (
    (5, 4444, 3937, 3669, 2786, 2574, 2479),
    (10, 4479, 3993, 3726, 2843, 2596, 2530),
    (15, 4500, 4034, 3782, 2852, 2620, 2546),
    (20, 4530, 4047, 3848, 2858, 2649, 2559),
    (25, 4555, 4095, 3879, 2868, 2661, 2569),
    (30, 4565, 4124, 3913, 2872, 2667, 2575),
    (35, 4583, 4158, 3918, 2875, 2676, 2584),
    (40, 4589, 4196, 3969, 2879, 2680, 2590),
    (45, 4602, 4245, 3980, 2882, 2686, 2594),
    (50, 4604, 4272, 4010, 2884, 2689, 2596),
    (55, 4613, 4274, 4005, 2885, 2691, 2599),
    (60, 4609, 4269, 4022, 2884, 2693, 2600),
    (65, 4612, 4225, 3987, 2884, 2694, 2599),
    (70, 4610, 4232, 3993, 2883, 2693, 2600),
    (75, 4607, 4228, 3967, 2882, 2692, 2599),
)
_PEAK = 75e6
# Beyond the table the cracks are nearly shut: velocities gain this much more by 200 MPa.
_GAIN_TO_200_MPA = 1.03


def _extended(leg: tuple[tuple[int, ...], ...]) -> np.ndarray:
    """A leg with rows for 0 MPa, along its first slope, and for 200 MPa."""
    table = np.array(leg, dtype=np.float64)
    return np.vstack([2 * table[0] - table[1], table, [200, *table[-1, 1:] * _GAIN_TO_200_MPA]])


_LEGS = (_extended(_UP), _extended(_DOWN))


def _tabulated(loading: Loading) -> list[float]:
    """The six velocities: between the two legs, by the share of a full unloading that is remembered."""
    full_unloading = _PEAK - loading.stress.effective
    share = min(loading.unloaded / full_unloading, 1.0) if full_unloading > 0 else 0.0
    up, down = _LEGS
    table = up + share * (down - up)
    return [float(np.interp(loading.felt / 1e6, table[:, 0], column)) for column in table.T[1:]]


def _phase_velocity(path: WavePath, tabulated: list[float]) -> float:
    """In a transversely isotropic solid (Thomsen 1986, eq. 7), with stiffnesses divided by density."""
    c11, p45, c33, c66, _, c44 = (velocity**2 for velocity in tabulated)
    sin2 = math.sin(math.radians(path.angle)) ** 2
    cos2 = 1 - sin2
    if path.horizontal:
        return math.sqrt(c66 * sin2 + c44 * cos2)
    coupling = (c11 + c44 - 2 * p45) * (c33 + c44 - 2 * p45)  # (C13 + C44)²
    root = math.sqrt(((c11 - c44) * sin2 - (c33 - c44) * cos2) ** 2 + 4 * coupling * sin2 * cos2)
    sign = 1 if path.wave == "P" else -1
    return math.sqrt((c11 * sin2 + c33 * cos2 + c44 + sign * root) / 2)


class Shale:
    density = DENSITY
    q = 100.0

    def __init__(self, length: float | None = None) -> None:
        self._length = length

    def length(self, path: WavePath) -> float:
        return self._length or LENGTHS.get(path.angle, _OTHER_LENGTH)

    def strain(self, path: WavePath, loading: Loading) -> float:
        """None: the published velocities are for the unloaded lengths."""
        return 0.0

    def velocity(self, path: WavePath, loading: Loading) -> float:
        tabulated = _tabulated(loading)
        # The measured vsv45 is kept, though the other five predict a slightly different one.
        if path.wave == "S" and path.angle == 45 and not path.horizontal:
            return tabulated[4]
        return _phase_velocity(path, tabulated)
