"""Making a run out of recorded files, after a preview of how their names are read."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QTabWidget

from labrig.gui import dialogs
from labrig.gui.commands import Commands
from labrig.gui.forms.building import checked, model_form
from labrig.gui.forms.editors import FolderEditor, PathEditor
from labrig.gui.forms.experiment_form import form_page
from labrig.gui.forms.fields import Field
from labrig.gui.forms.groups import Form
from labrig.gui.forms.setup_form import SetupForm
from labrig.gui.look.parts import (
    STRETCH,
    button,
    card,
    column,
    growing,
    holding,
    label,
    named,
    row,
    set_tone,
    split,
)
from labrig.gui.look.view import Blank, Page, Soon
from labrig.gui.plots.table_view import TableView
from labrig.gui.sheets.recordings import FileOptions, Preview, Recordings, preview
from labrig.gui.state.lab import Lab
from labrig.replay import replay_files
from labrig.setup import Setup
from labrig_instruments.durable import write_durably

_TABLES = "Tables (*.csv *.tsv *.txt *.xlsx)"
_LOG = Field("pressure_log", str, help="Conditions to join to the traces by time.")
_TYPING_MS = 250
_ADVICE = (
    "Choose a folder whose file names hold the channel and the pressure, or a manifest: a table of file, "
    "channel and pressure. The files are only read."
)


class ImportPage(Page):
    _progressed = Signal(int, int)

    def __init__(self, lab: Lab, commands: Commands) -> None:
        super().__init__()
        context = lab.context
        self.source: Path | None = None
        self.preview = Preview("")
        self.pattern = named(QLineEdit(placeholderText="such as {channel}_{pressure_MPa}.csv"), "Pattern")
        self.remark, self.table = label(wrap=True), TableView(context)
        self.setup: SetupForm | None = None  # made when it is first needed
        self.options = model_form(FileOptions, {})
        self.log = PathEditor(_LOG, context, _TABLES)
        self.out = FolderEditor(Field("run_folder", str), context)
        self.start = button("Import", self._import, "primary")
        self.save_draft = button("Save a manifest to fill in", self._save_draft)
        self._lab, self._commands = lab, commands
        self._importing = False
        self._imported: Path | None = None  # the source that the forms were last used for
        self._proposed = Preview("")
        self._reader = context.worker("preview")
        self._looking = Soon(self, self._look, _TYPING_MS)
        self._importing_soon = Soon(self, self._import, 50)
        for edited in (self.pattern.textEdited, self.options.edited, self.log.edited):
            edited.connect(self._looking.ask)
        self._progressed.connect(self._show_progress)
        self._arrange()

    def _arrange(self) -> None:
        self._tabs = QTabWidget()
        self._tabs.addTab(form_page(self.options, Form([(_LOG, self.log)])), "Reading the files")
        self._pattern_line = holding(row(label("Names read as"), self.pattern))
        names = card(self._pattern_line, self.remark, row(self.save_draft, STRETCH))
        place = row(label("Save the run in"))
        place.addWidget(self.out, 1)
        left = holding(column(names, growing(self.table), card(place)))
        content = split("import", [(left, 47), (card(self._tabs, margins=(1, 2)), 53)])
        offers = (
            button("Choose a folder…", self._choose_folder, "primary"),
            button("Choose a manifest…", self._choose_manifest),
        )
        tools = [
            button("Folder…", self._choose_folder),
            button("Manifest…", self._choose_manifest),
            self.start,
        ]
        self.arrange("Import", tools, content, Blank("import", "Import recordings", _ADVICE, *offers))

    def refresh(self) -> None:
        found = self.preview
        self.set_filled(self.source is not None)
        self.subtitle.setText(str(self.source or ""))
        self.remark.setText(dialogs.sentence(found.remark) if found.remark else "Looking at the files…")
        set_tone(self.remark, "warning" if found.remark and found.recordings is None else "")
        self.save_draft.setVisible(found.draft is not None)
        self.start.setEnabled(found.recordings is not None and not self._importing)
        self.table.show_table("Preview", found.table)

    def _choose_folder(self) -> None:
        self.take(dialogs.choose_folder(self, "A folder of recordings", self._lab.context.folder))

    def _choose_manifest(self) -> None:
        self.take(dialogs.choose_file(self, "A manifest", self._lab.context.folder, _TABLES))

    def take(self, source: Path | None) -> None:
        if source is None:
            return
        if self.setup is None:
            self.setup = SetupForm(self._lab.context)
            self.setup.edited.connect(self._looking.ask)
            self._tabs.insertTab(0, form_page(self.setup), "Sample and picking")
            self._tabs.setCurrentIndex(0)
        if self._imported not in (None, source):  # one sample's length must not pass for the next one's
            self._imported = None
            self.setup.show_setup(Setup(), [])
            self.options.set_value({})
            self.log.set_value(None)
        self.source = source
        self.preview = self._proposed = Preview("")
        self.pattern.clear()
        self._pattern_line.setVisible(source.is_dir())
        name = (source if source.is_dir() else source.parent).name
        self.out.set_value(str(dialogs.free_name(self._lab.context.preferences.folder / f"{name}-run")))
        self._look()
        self.invalidate()

    def _look(self) -> None:
        options, problems = checked(FileOptions, self.options)
        if self.source is None or options is None:
            self._show(self.source, Preview("; ".join(problems)))
            return
        log = Path(self.log.value()) if self.log.value() else None
        recordings = Recordings(
            self.source, self.pattern.text().strip() or None, options, log, self._length()
        )
        self._reader.submit(partial(preview, recordings), partial(self._show, self.source), key=self)

    def _length(self) -> float | None:
        """Asking for it also marks what is wrong in the form."""
        length = None if self.setup is None or self.setup.problem() else self.setup.setup().sample.length
        return length.value if length else None

    def _show(self, source: Path | None, found: Preview) -> None:
        if source != self.source:
            return
        if self.setup is not None and found.channels and found.channels != self.preview.channels:
            self.setup.offer_channels(found.channels)
        if found.pattern and not self.pattern.text():
            self.pattern.setText(found.pattern)
            self._proposed = found
        if found.pattern and found.pattern == self._proposed.pattern:  # its doubts hold until it is changed
            found = replace(found, remark=self._proposed.remark)
        self.preview = found
        self.invalidate()

    def _save_draft(self) -> None:
        if self.source is not None and self.preview.draft is not None:
            path = dialogs.free_name(self.source / "manifest.csv")
            write_durably(path, self.preview.draft.encode())
            advice = "Fill in its empty cells in a spreadsheet, then choose it with Manifest…"
            self._show(self.source, Preview(f"Saved {path}. {advice} above"))

    def _import(self) -> None:
        self._commands.refuse_during_run("import recordings")
        if self._looking.isActive() or not self._reader.idle:  # what was last typed is not yet in the preview
            self._importing_soon.ask()
            return
        recordings = self.preview.recordings
        if recordings is None or self.setup is None or self._importing:
            return
        setup, out = self.setup.setup(), self.out.folder("the run")

        source = self.source

        def work() -> None:
            replay_files(recordings.listing(), setup, out, self._progressed.emit).run.close()

        def end(error: Exception | None) -> None:
            self._importing = False
            self.invalidate()
            if error is not None:
                self._lab.context.failed.emit(error)
            else:
                self._imported = source
                self.out.set_value(str(dialogs.free_name(out)))
                self._commands.open(out)

        self._importing = True
        self.start.setEnabled(False)
        self._lab.context.chores.submit(work, end, otherwise=end, doing="Importing")

    def _show_progress(self, done: int, total: int) -> None:
        self.remark.setText(
            f"Reading trace {done} of {total}…" if done < total else "Picking, and writing the report…"
        )
