"""The slips of someone who imports one folder after another."""

from labrig.gui.look.parts import OneLine
from labrig.gui.plots.ruler import round_ticks
from tests.gui.test_journeys import write_suite


def test_one_import_after_another(user, tmp_path):
    page, first = user.window.importing, write_suite(tmp_path / "first")
    for path in first.iterdir():
        path.rename(path.with_name(path.name.replace("MPa", "")))
    user.press("Import recordings")
    user.press("Choose a folder…", choosing=first)
    length = page.setup.editors["sample"].editors["length"].box
    user.type(length, "30")
    assert "the unit is a guess" in page.remark.text()
    user.type(page.out.box, "bare-name")
    user.press_on(page.start)
    assert user.lab.study.snapshot.run.folder == user.lab.context.preferences.folder / "bare-name"

    user.press("Results")
    notes = " ".join(each.text() for each in user.window.results.table.findChildren(OneLine))
    assert "a delay of 0, under Sample and picking" in notes and "--" not in notes

    second = write_suite(tmp_path / "second")
    for number, path in enumerate(sorted(second.iterdir()), 1):
        path.rename(path.with_name(f"scope_{number:02}.csv"))
    user.press("Import")
    user.press("Folder…", choosing=second)
    assert length.text() == ""
    user.press("Save a manifest to fill in")
    assert str(second / "manifest.csv") in page.remark.text()
    assert not page.save_draft.isVisible()  # a second, empty manifest would hide the filled one


def test_a_low_plot_still_has_a_scale():
    assert [text for _, text in round_ticks(-0.09, 0.09, 3)] == ["−0.05", "0.00", "0.05"]
