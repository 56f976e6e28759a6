"""The whole experiment file, as a form on tabs."""

from dataclasses import replace

from PySide6.QtWidgets import QTabWidget, QWidget

from labrig.experiment import Experiment
from labrig.gui.context import Context
from labrig.gui.forms.building import editor_for, model_form
from labrig.gui.forms.editors import Editor, Location, PathEditor, UsualUnits
from labrig.gui.forms.fields import fields_of
from labrig.gui.forms.groups import Form, Group
from labrig.gui.look.parts import STRETCH, column, holding, scrolling
from labrig.sample import Sample
from labrig_instruments.description import RigDescription
from labrig_protocols import Protocol, Safety

CALIBRATION_FILES = "Calibrations (*.toml)"
_WIDEST = 1100  # pixels: help that runs across a large screen is hard to follow


def usual_units(context: Context) -> UsualUnits:
    pressure = context.preferences.units["MPa"]
    return {"pressure": pressure, "pressure rate": f"{pressure}/min"}


def form_page(*editors: QWidget) -> QWidget:
    content = holding(column(*editors, STRETCH, gap=12, margins=(16, 14)))
    content.setMaximumWidth(_WIDEST)
    return scrolling(content)


class ExperimentForm(Group):
    def __init__(self, context: Context, tabs: QTabWidget) -> None:
        usual = usual_units(context)
        slow: UsualUnits = {**usual, "time": "min"}
        fields = {field.name: field for field in fields_of(Experiment)}
        calibration = replace(
            fields["calibration"], help="The buffer delays, as saved on the Calibrate page."
        )
        delays = Form(
            [
                (calibration, PathEditor(calibration, context, CALIBRATION_FILES)),
                (fields["delays"], editor_for(fields["delays"], usual)),
            ]
        )
        sample, rig = model_form(Sample, usual), model_form(RigDescription, usual)
        editors = {
            "sample": sample,
            "rig": rig,
            **delays.editors,
            "protocol": model_form(Protocol, slow),
            "safety": model_form(Safety, slow),
            **{name: editor_for(fields[name], usual) for name in ("picking", "notify", "simulation")},
        }
        super().__init__(editors)
        self._delays = delays
        pages: dict[str, list[Editor]] = {
            "Sample": [sample, sample.editors["rock"]],  # which is long, and so comes last
            "Rig": [rig],
            "Channels": [rig.editors["channels"], editors["picking"]],
            "Calibration": [delays],
            "Protocol": [editors["protocol"]],
            "Safety": [editors["safety"], editors["notify"]],
            "Simulation": [editors["simulation"]],
        }
        for at, (title, parts) in enumerate(pages.items()):
            tabs.insertTab(at, form_page(*parts), title)
        tabs.setCurrentIndex(0)

    def mark(self, location: Location, problem: str) -> None:
        if location and location[0] in self._delays.editors:
            self._delays.mark(location, problem)
        else:
            super().mark(location, problem)

    def unmark(self) -> None:
        super().unmark()
        self._delays.unmark()
