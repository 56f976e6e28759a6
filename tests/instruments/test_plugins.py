"""Drivers from other packages, laid out as an installer leaves them, and what the manual promises them."""

import re
import sys
from pathlib import Path

import pytest

from labrig_instruments import plugin
from labrig_instruments.errors import InputError, LimitError
from labrig_instruments.registry import drivers
from tests.instruments.bench import RATE, lab

PAGE = (Path(__file__).parents[2] / "docs" / "adding-a-driver.md").read_text(encoding="utf-8")
PUMPS = """
from labrig_instruments.plugin import LimitedPump, PumpSettings, PumpStatus

class Unstoppable(LimitedPump):
    def __init__(self, site, settings):
        super().__init__(site.name, 0.0, 100e6)
    identify = settings = close = status = lambda self: None
    def set_pressure(self, target, rate):
        self.allowed(target, rate)

class Whole(Unstoppable):
    stop = lambda self: None

HALF = Driver("half", "pump", "", PumpSettings, Unstoppable)
WHOLE = Driver("whole", "pump", "", PumpSettings, Whole)
"""
ENTRY_POINTS = """[labrig.drivers]
acme = acme_labrig:DRIVER
half = acme_labrig:HALF
whole = acme_labrig:WHOLE
broken = no_such_module:DRIVER
"""


@pytest.fixture
def installed(tmp_path, monkeypatch):
    # Marked `py`, so that it runs here as a module: pydantic reads the keys' docstrings from its source.
    example = re.search(r"```py\n(.*?)```", PAGE, re.DOTALL)[1]
    (tmp_path / "acme_labrig.py").write_text(example + PUMPS, encoding="utf-8")
    metadata = tmp_path / "acme_labrig-1.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Name: acme-labrig\nVersion: 1\n")
    (metadata / "entry_points.txt").write_text(ENTRY_POINTS)
    monkeypatch.syspath_prepend(tmp_path)
    yield
    sys.modules.pop("acme_labrig", None)


def test_the_manuals_example_pulses_and_a_broken_package_spoils_nothing(installed):
    assert "acme" in [driver.name for driver in drivers("pulser")]
    with lab() as place:
        place.emulators["pulser"].setting("DAMP", 0.0, float)
        keys = {"driver": "acme", "resource": place.description.pulser.resource, "voltage": "5 V"}
        with place.connect(pulser=keys) as rig:
            rig.pulser.start()
        assert place.emulators["pulser"].answer(b"OUTP?") == b"1\n"
        with pytest.raises(InputError, match=r"'broken'.*cannot be loaded"):
            place.connect(pulser={"driver": "broken"}).__enter__()


def test_another_packages_pump_gets_the_rigs_limit_and_must_be_whole(installed):
    with lab() as place:
        with place.connect(confining={"driver": "whole"}) as rig, pytest.raises(LimitError, match="20 MPa"):
            rig.pumps["confining"].set_pressure(21e6, RATE)
        with pytest.raises(InputError, match="lacks stop"), place.connect(confining={"driver": "half"}):
            pass


@pytest.mark.parametrize("role", ["pulser", "pump", "switch", "scope"])
def test_a_driver_cannot_leave_out_the_keys_that_limits_are_checked_with(role):
    with pytest.raises(TypeError, match=role):
        plugin.Driver("acme", role, "", plugin.LinkSettings, print)


def test_the_manual_lists_exactly_the_public_names():
    section = PAGE.partition("## Public names")[2].partition("\n## ")[0]
    first_cells = " ".join(re.findall(r"^\| (.*?) \|", section, re.MULTILINE))
    assert sorted(re.findall(r"`(\w+)", first_cells)) == sorted(plugin.__all__)
