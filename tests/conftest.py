import csv
import io
import os
from pathlib import Path

import pytest
from hypothesis import settings
from typer.testing import CliRunner

from labrig.cli import app

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests already use every core
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("PYTEST_QT_API", "pyside6")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

try:
    import PySide6.QtWidgets  # noqa: F401

    QT_PROBLEM = None
except ImportError as error:
    QT_PROBLEM = str(error)
    collect_ignore = ["gui"]


def pytest_addoption(pluginmanager):
    if QT_PROBLEM is None:
        pluginmanager.import_plugin("pytestqt.plugin")


def pytest_terminal_summary(terminalreporter):
    if QT_PROBLEM is not None:
        terminalreporter.write_line(f"The window's tests were skipped, as Qt cannot be loaded: {QT_PROBLEM}")


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's recordings and published tables, beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "recordings").is_dir():
        pytest.skip("the third-party recordings and tables are not beside this checkout")
    return folder


@pytest.fixture(scope="session")
def labrig():
    """Run the command line in this process. It must succeed, or with `refused=True` refuse cleanly."""

    def run(*arguments, refused=False, input=None):
        result = CliRunner().invoke(app, list(map(str, arguments)), input=input, catch_exceptions=False)
        assert (result.exit_code != 0) == refused, result.output
        return result

    return run


@pytest.fixture(scope="session")
def rows():
    """The rows, as dictionaries, of CSV text or of a CSV file."""

    def read(source):
        text = source.read_text(encoding="utf-8-sig") if isinstance(source, Path) else source
        return list(csv.DictReader(line for line in io.StringIO(text) if not line.startswith("#")))

    return read


@pytest.fixture(scope="session")
def demo_run(labrig, tmp_path_factory):
    """The folder of one `labrig demo`, shared by all tests: copy it before changing it."""
    folder = tmp_path_factory.mktemp("demo") / "demo-run"
    labrig("demo", "--out", folder)
    return folder
