import gc
import shutil

import pyqtgraph as pg
import pytest

from labrig.experiment import Session
from tests.experiment.small import small
from tests.gui.user import User

pg.setConfigOption("mouseRateLimit", 0)  # or it drops the moves of a drag that is faster than a hand


@pytest.fixture
def arrive(qtbot, tmp_path, monkeypatch):
    """Open a window. All those of one test share their settings. No error may be left unread."""
    users = []

    def arrive():
        users.append(User(tmp_path, monkeypatch))
        return users[-1]

    gc.collect()
    gc.freeze()  # as `labrig gui` does
    yield arrive
    for user in users:
        user.leave()
    gc.unfreeze()
    if unread := [error for user in users for error in user.errors]:
        raise BaseExceptionGroup("the window showed errors that no test read", unread)


@pytest.fixture
def user(arrive):
    return arrive()


@pytest.fixture(scope="session")
def recorded_once(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recorded") / "sandstone"
    pressures = [f"{pressure} MPa" for pressure in (10, 15, 20, 25)]
    rock = {"state": "dry", "porosity": "19 %", "mineral_modulus": "37 GPa"}
    session = Session(small(protocol={"pressures": pressures}, sample={"rock": rock}), folder)
    assert session.run().finished
    session.analysis.run.close()
    return folder


@pytest.fixture
def sandstone(recorded_once, tmp_path):
    """A finished run of P and S at seven steps, up and down."""
    return shutil.copytree(recorded_once, tmp_path / "sandstone")
