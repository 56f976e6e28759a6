"""What a relation may find missing from a sample's description."""

from typing import NamedTuple

from labrig_instruments.errors import InputError


class Need(NamedTuple):
    """Something to supply: where it goes in a sample file or a table, and the option that gives it."""

    key: str
    option: str = ""


class MissingError(InputError):
    def __init__(self, *needs: Need) -> None:
        self.needs = tuple(dict.fromkeys(needs))
        super().__init__("this also needs " + "; ".join(need.key for need in self.needs))


P_WAVE = Need("a P velocity")
S_WAVE = Need("an S velocity")
PRESSURE = Need("a pressure")
DENSITY = Need("sample.density", "--density")
STATE = Need('rock.state ("dry" or "saturated")')
LITHOLOGY = Need("rock.lithology")
POROSITY = Need("rock.porosity or rock.grain_density", "--porosity")
GRAIN_DENSITY = Need("rock.grain_density")
BULK_VOLUME = Need("rock.bulk_volume, or the sample's length and diameter")
MINERALS = Need("rock.minerals")
MINERAL_MODULUS = Need("rock.minerals or rock.mineral_modulus", "--mineral or --mineral-modulus")
CLAY = Need("rock.clay or rock.minerals")
TOC = Need("rock.toc")
PERMEABILITY = Need("rock.permeability")
DEPTH = Need("rock.in_situ.depth, or a column such as depth_m")
