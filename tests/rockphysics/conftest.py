import warnings

import pytest

from labrig.rockphysics.fluids import Fluid
from labrig.rockphysics.medium import Medium
from labrig.rockphysics.validity import RangeWarning
from labrig_instruments.units import FOOT


@pytest.fixture(autouse=True)
def _unexpected_range_warnings_fail():
    with warnings.catch_warnings():
        warnings.simplefilter("error", RangeWarning)
        yield


@pytest.fixture
def published(shared, rows):
    """The rows of a published table, with numbers as floats and empty cells as None."""

    def cell(text):
        try:
            return float(text) if text else None
        except ValueError:
            return text

    def read(name):
        (path,) = (shared / "reference").glob(f"*/*{name}*.csv")
        return [{heading: cell(text) for heading, text in row.items()} for row in rows(path)]

    return read


@pytest.fixture
def howarths_sands(published):
    """Each step's recomputed compressibilities, with the saturated sand, its mineral, fluid and porosity."""
    steps = {(row["sample"], row["step"]): row for row in published("dynamic_raw")}
    packs = {row["sample"]: row for row in published("packs_montmayeur")}
    sands = []
    for row in published("compressibility_recomputed"):
        step, pack = steps[row["sample"], row["step"]], packs[row["sample"]]
        speeds = (1e6 * FOOT / step[f"{wave}_slowness_us_ft"] for wave in "ps")
        sand = Medium.from_velocities(*speeds, 1e3 * step["density_g_cc"])
        sands.append((row, (sand, 1 / 2.857e-11, Fluid(1 / 4.786e-10, 1036), pack["porosity_frac"])))
    assert len(sands) == 88
    return sands
