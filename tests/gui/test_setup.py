import pytest
from PySide6.QtWidgets import QTabWidget

from labrig.experiment import EXAMPLES, Experiment, example, load_experiment
from labrig.gui.forms.building import checked
from labrig.gui.forms.experiment_form import ExperimentForm
from labrig_calibration import load_calibration
from tests.experiment.small import write_small


def test_every_example_passes_through_the_form_unchanged(user):
    form = ExperimentForm(user.lab.context, QTabWidget(user.window))
    for name in EXAMPLES:
        form.set_value(example(name).as_written())
        experiment, problems = checked(Experiment, form)
        assert problems == [], name
        assert experiment.as_written() == example(name).as_written(), name


def test_typing_is_checked_and_saved_as_the_command_line_reads_it(user, tmp_path):
    page, path = user.window.setup, write_small(tmp_path)
    user.open(path)
    limit = page.form.editors["sample"].editors["max_pressure"]

    user.type(limit.box, "lots")
    assert limit.box.property("tone") == "danger"
    assert "sample.max_pressure" in page.details.text()
    assert not page.start.isEnabled() and not page.save.isEnabled()

    user.type(limit.box, "1000 psi")
    assert "above the sample's max_pressure" in page.details.text()
    assert not page.start.isEnabled()

    user.type(limit.box, "2000 psi")
    assert page.start.isEnabled()
    assert page.schedule.chart.series[0].y.max() == 10e6
    user.window.close()
    user.press("Save")  # it asks before what was typed is lost
    user.wait(lambda: not user.window.isVisible())
    assert load_experiment(path).sample.max_pressure == pytest.approx(13.79e6, rel=1e-3)


def test_a_table_of_times_is_fitted_with_its_outlier_shown(user, tmp_path):
    times = {pressure: 9.1 - 0.002 * pressure + 0.003 * (-1) ** pressure for pressure in range(5, 80, 5)}
    times[40] += 0.5
    lines = [f"P,{pressure},{time:.4f}" for pressure, time in times.items()]
    (tmp_path / "times.csv").write_text("\n".join(["channel,pressure_MPa,time_us", *lines]))
    page = user.window.calibrate
    user.press("Calibrate buffers")
    user.press("Open a file…", choosing=tmp_path / "times.csv")
    residuals = page.charts.views[1].chart.series[-1]
    assert residuals.x[residuals.flagged].tolist() == [40e6]
    user.press("Quadratic")
    user.press("Save calibration…", choosing=tmp_path / "buffers.toml")
    assert len(load_calibration(tmp_path / "buffers.toml").curves[0].coefficients_us) == 3


def test_a_new_experiment_shows_its_values_as_they_were_typed(user, tmp_path):
    page = user.window.new_experiment
    user.press("New experiment")
    page.examples.setCurrentRow(list(EXAMPLES).index("manual"))
    user.press("Create")
    assert user.lab.draft.path == tmp_path / "experiment" / "experiment.toml"
    limit = user.window.setup.form.editors["rig"].editors["max_pressure"]
    assert (limit.box.text(), limit.units.currentText()) == ("10000", "psi")
