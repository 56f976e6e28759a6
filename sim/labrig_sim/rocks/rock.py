"""What the transducers and the gauges need to know of a sample."""

from typing import Protocol

from labrig_sim.loading import Loading
from labrig_sim.paths import WavePath


class Rock(Protocol):
    """`density` and `length` are what an operator would measure. The rest is for an experiment to find."""

    density: float
    q: float

    def length(self, path: WavePath) -> float:
        """Of the path, with no load."""

    def strain(self, path: WavePath, loading: Loading) -> float:
        """Along the path; negative where the plug shortens."""

    def velocity(self, path: WavePath, loading: Loading) -> float:
        """The phase velocity at the transducers' centre frequency."""
