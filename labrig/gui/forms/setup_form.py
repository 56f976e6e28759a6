"""How recorded traces are analysed: the sample, the buffer delays and the picking."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from labrig.analysis import check_setup
from labrig.gui.context import Context
from labrig.gui.dialogs import sentence
from labrig.gui.forms.building import checked, editor_for, form_of, model_form
from labrig.gui.forms.editors import Location, PathEditor
from labrig.gui.forms.experiment_form import CALIBRATION_FILES, usual_units
from labrig.gui.forms.fields import Field, described, fields_of
from labrig.gui.forms.groups import Form, Group
from labrig.gui.look.parts import column, empty_out, holding, label, rule
from labrig.sample import Sample
from labrig.setup import Setup
from labrig_calibration import Calibration, load_calibration
from labrig_instruments.config import MeasuredTime
from labrig_instruments.errors import InputError

_FOR_LIVE_RUNS = ("max_pressure", "max_ramp_rate")
_FILE = Field("calibration", str, help="A calibration file. A delay below takes the place of its curve.")


class SetupForm(Group):
    def __init__(self, context: Context) -> None:
        self._usual = usual_units(context)
        picking = next(field for field in fields_of(Setup) if field.name == "picking")
        sample = model_form(Sample, self._usual, without=_FOR_LIVE_RUNS)
        super().__init__({"sample": sample, "picking": editor_for(picking, self._usual)})
        self.file = PathEditor(_FILE, context, CALIBRATION_FILES)
        self.file.edited.connect(self.edited)
        self.delays = Form([])
        self._kept: Calibration | None = None
        self._recorded: list[str] = []
        self._delay_lines = column()
        # Lengths and delays come first, since no velocity can do without them.
        sections = [sample.editors[name] for name in ("channels", "rock")]
        buffers = holding(
            column(
                rule(),
                label("Buffer delays", "section"),
                Form([(_FILE, self.file)]),
                self._delay_lines,
                gap=6,
            )
        )
        self.setLayout(column(sample, buffers, self.editors["picking"], *sections, gap=12))

    def show_setup(self, setup: Setup, recorded: Iterable[str]) -> None:
        self._kept = setup.calibration
        self.file.set_value(None)
        self.file.box.setPlaceholderText("the one kept in the run" if setup.calibration else "")
        written = setup.model_copy(update={"calibration": None}).as_written()
        self.offer_channels([*recorded], [*setup.sample.channels, *setup.delays])
        self.delays.set_value(written.pop("delays"))
        self.set_value(written)

    def offer_channels(self, recorded: list[str], others: Iterable[str] = ()) -> None:
        """A line for each channel's delay. Those that were typed already are kept."""
        self._recorded, typed = recorded, self.delays.value()
        names = dict.fromkeys([*recorded, *others])
        empty_out(self._delay_lines)
        self.delays = form_of(
            [replace(described(name, MeasuredTime), label=name) for name in names], self._usual
        )
        self.delays.set_value({name: typed.get(name) for name in names})
        self.delays.edited.connect(self.edited)
        self._delay_lines.addWidget(self.delays)

    def setup(self) -> Setup:
        """Or an `InputError` that says what is wrong."""
        setup, problems = checked(Setup, self, self.value() | {"delays": self.delays.value()})
        if setup is None:
            raise InputError("; ".join(problems))
        path = self.file.value()
        setup = setup.model_copy(update={"calibration": load_calibration(Path(path)) if path else self._kept})
        check_setup(setup, self._recorded)
        return setup

    def problem(self) -> str:
        """What is wrong, which is also marked where it is; "" if nothing is."""
        try:
            self.setup()
        except (InputError, OSError) as error:
            return sentence(str(error))
        return ""

    def mark(self, location: Location, problem: str) -> None:
        if location and location[0] == "delays":
            self.delays.mark(location[1:], problem)
        super().mark(location, problem)

    def unmark(self) -> None:
        super().unmark()
        self.delays.unmark()
