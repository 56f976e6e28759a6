"""What a rock's description says about its solid: minerals, kerogen, moduli and clay."""

from dataclasses import dataclass
from functools import cached_property

from labrig.elasticity.arithmetic import Number
from labrig.rockphysics import mixing, pores
from labrig.rockphysics.description import Rock
from labrig.rockphysics.interpreting import needs
from labrig.rockphysics.interpreting.needs import MissingError
from labrig.rockphysics.interpreting.pore_fluids import uncertain
from labrig.rockphysics.medium import Medium
from labrig.rockphysics.minerals import MINERALS, Family, Mineral, mineral
from labrig.rockphysics.validity import require_positive

_MAIN_MINERAL = {
    "sandstone": "quartz",
    "limestone": "calcite",
    "dolomite": "dolomite",
    "anhydrite": "anhydrite",
}

Composition = list[tuple[Number, Mineral]]


@dataclass
class Solid:
    """Each property raises `MissingError` if the description does not give it."""

    rock: Rock
    assumptions: list[str]

    @cached_property
    def grain_density(self) -> Number:
        """As measured, if it was."""
        rock = self.rock
        if rock.grain_density is not None:
            require_positive(grain_density=rock.grain_density.value)  # a table's cell is not yet checked
            return uncertain(rock.grain_density, "grain density")
        if rock.dry_mass is not None and rock.grain_volume is not None:
            mass, volume = uncertain(rock.dry_mass, "dry mass"), uncertain(rock.grain_volume, "grain volume")
            return pores.density(mass, volume)
        if not rock.minerals:
            raise MissingError(needs.GRAIN_DENSITY)
        self.assumptions.append("the grain density is taken from the minerals")
        return self.average.density

    @cached_property
    def kerogen(self) -> Number:
        """Its share of the solid's volume."""
        rock = self.rock
        if rock.toc is None:
            raise MissingError(needs.TOC)
        toc, kerogen = uncertain(rock.toc, "TOC"), (rock.kerogen_density, rock.kerogen_carbon)
        if rock.grain_density is not None:
            return mixing.kerogen_fraction_of_grains(toc, self.grain_density, *kerogen)
        return mixing.kerogen_fraction(toc, _hill(self._minerals).density, *kerogen)

    @cached_property
    def composition(self) -> Composition:
        """Every constituent with its share, kerogen included."""
        if self.rock.toc is None:
            return self._minerals
        typical = MINERALS["kerogen"]
        kerogen = Mineral(typical.bulk_modulus, typical.shear_modulus, self.rock.kerogen_density, "kerogen")
        rest = [(share * (1 - self.kerogen), each) for share, each in self._minerals]
        return [*rest, (self.kerogen, kerogen)]

    @cached_property
    def _minerals(self) -> Composition:
        rock = self.rock
        if rock.minerals:
            total = sum(rock.minerals.values())
            return [(share / total, mineral(name)) for name, share in rock.minerals.items()]
        if rock.lithology is None or rock.lithology not in _MAIN_MINERAL:
            raise MissingError(needs.MINERALS)
        name = _MAIN_MINERAL[rock.lithology]
        if rock.clay is None:
            self.assumptions.append(f"no minerals are given, so the {rock.lithology} is taken as pure {name}")
            return [(1.0, MINERALS[name])]
        self.assumptions.append(f"no minerals are given, so the {rock.lithology} is taken as {name} and clay")
        return [(1 - self.clay, MINERALS[name]), (self.clay, MINERALS["clay"])]

    @cached_property
    def average(self) -> Medium:
        return _hill(self.composition)

    @cached_property
    def families(self) -> dict[Family, Number]:
        shares: dict[Family, Number] = {}
        for share, each in self.composition:
            shares[each.family] = shares.get(each.family, 0.0) + share
        return shares

    @cached_property
    def bulk_modulus(self) -> Number:
        if self.rock.mineral_modulus is not None:
            return uncertain(self.rock.mineral_modulus, "mineral modulus")
        try:
            return self.average.bulk_modulus
        except MissingError:
            raise MissingError(needs.MINERAL_MODULUS) from None

    @cached_property
    def medium(self) -> Medium:
        """The rock without its pores."""
        shear = self.rock.mineral_shear_modulus
        if shear is None:
            return Medium(self.bulk_modulus, self.average.shear_modulus, self.average.density)
        return Medium(self.bulk_modulus, uncertain(shear, "mineral shear modulus"), self.grain_density)

    @cached_property
    def clay(self) -> Number:
        if self.rock.clay is not None:
            return uncertain(self.rock.clay, "clay")
        if not self.rock.minerals:
            raise MissingError(needs.CLAY)
        return self.families.get("clay", 0.0)


def _hill(composition: Composition) -> Medium:
    return mixing.hill_medium([share for share, _ in composition], [each for _, each in composition])
