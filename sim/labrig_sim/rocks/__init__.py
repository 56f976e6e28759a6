"""What can sit between the virtual buffers."""

from labrig_sim.rocks.rock import Rock
from labrig_sim.rocks.sandstone import Sandstone
from labrig_sim.rocks.shale import Shale
from labrig_sim.rocks.standards import METALS, Standard
from labrig_sim.rocks.third_order import ThirdOrderRock
from labrig_sim.settings import Simulation

__all__ = ["Rock", "rock_of"]


def rock_of(simulation: Simulation) -> Rock:
    match simulation.rock:
        case "shale":
            return Shale(simulation.length)
        case "sandstone":
            return Sandstone(simulation.length, simulation.saturated)
        case "third-order":
            return ThirdOrderRock(simulation.length)
        case "face-to-face":
            return Standard(METALS["aluminium"], 0.0)
        case metal:
            return Standard(METALS[metal], simulation.length)
