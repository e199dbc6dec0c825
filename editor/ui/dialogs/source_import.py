"""Shows what was detected in a source, and lets the typist correct it before it becomes a job."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QPlainTextEdit,
    QPushButton,
    QWidget,
)

from editor.assist.profiles import SHIPPED
from editor.importers.detection import ImportOptions, Preview, is_recording, options_for, preview
from editor.importers.formats import FORMATS
from editor.importers.sample import Sample
from editor.settings import Settings
from editor.ui.background import Worker
from editor.ui.dialogs.dialog import Dialog
from editor.ui.dialogs.encoding_choice import EncodingChoice
from editor.ui.dialogs.engine_choice import EngineChoice
from editor.ui.dialogs.files import ask_for_file
from editor.ui.wording import for_typist
from lattice.base.encodings.guessing import Guess
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress
from lattice.base.textfile import guesses_noted
from models.speech.whisper.catalogue import LISTED_MODELS, is_on_this_computer


def _models_here(_: Progress) -> list[str]:
    return [name for name, model in LISTED_MODELS.items() if is_on_this_computer(model)]


def _option_rows(sample: Sample, options: ImportOptions, guesses: dict[str, Guess], _: Progress) -> tuple[str, ...]:
    with guesses_noted(guesses):
        try:
            return () if is_recording(sample.path) else ("format", *options_for(sample, options.format))
        except RedraftError:  # The preview says why.
            return ("format",)


def _read(sample: Sample, options: ImportOptions, guesses: dict[str, Guess], progress: Progress) -> Preview | str:
    with guesses_noted(guesses):
        try:
            return preview(sample, options, progress)
        except RedraftError as error:
            return str(error)


class ImportDialog(Dialog):
    def __init__(self, parent: QWidget, worker: Worker, path: Path, settings: Settings) -> None:
        super().__init__(parent, f"Import {path.name}")
        self._worker, self._path, profile = worker, path, settings.profile
        self.options = ImportOptions()
        self.preview: Preview | None = None
        self.resize(640, 420)
        self.report = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.report.setAccessibleName("What was detected")
        self.profile = QComboBox()
        for name in dict.fromkeys([*SHIPPED, profile]):
            self.profile.addItem(name.capitalize() if name in SHIPPED else Path(name).name, name)
        self.profile.addItem("Verbatim: the recogniser's words untouched", None)
        self.profile.setCurrentIndex(self.profile.findData(profile))
        self.form = QFormLayout()
        self.form.addRow("&Draft as", self.profile)
        self.recogniser = EngineChoice(self.form, settings)
        self.format = QComboBox(maxVisibleItems=15)
        self.format.addItem("As detected", None)
        for known in sorted(FORMATS, key=lambda known: known.title.casefold()):
            self.format.addItem(known.title, known.name)
        self.format.currentIndexChanged.connect(lambda: self.change(format=self.format.currentData()))
        self.form.addRow("F&ormat", self.format)
        self.encoding = EncodingChoice()
        self.encoding.sample.setMaximumHeight(5 * self.fontMetrics().lineSpacing())
        self.encoding.chosen.connect(lambda name: self.change(encoding=name))
        self.rows = {
            "format": self.format,
            "audio": self._file_row("&Audio", "audio", or_folder=True),
            "words": self._file_row("&Word list", "words"),
            "lm_weight": self._number_row("&Language model (LM) weight", "lm_weight", 0, 100, 1),
            "frame_shift": self._number_row("&Frame shift (seconds)", "frame_shift", 0, 1, 0.01),
        }
        self._show_rows(())
        self.column.addWidget(self.report, 1)
        self.column.addWidget(self.encoding)
        self.column.addLayout(self.form)
        self._import = self.add_buttons("Import").buttons()[0]
        self.finished.connect(self._stop_reading)
        worker.request("models", _models_here, self.recogniser.model.show_present)
        self.profile.setFocus()
        self.change()

    def change(self, **options: object) -> None:
        self.options, self.preview = replace(self.options, **options), None  # type: ignore[arg-type]
        self._import.setEnabled(False)
        self.report.setPlainText("Reading…")
        # The two run in turn, and the file is decoded by whichever needs its text first.
        sample, guesses = Sample(self._path, self.options.encoding), dict[str, Guess]()
        self._worker.request("options", partial(_option_rows, sample, self.options, guesses), self._show_rows)
        self._worker.request("preview", partial(_read, sample, self.options, guesses), partial(self._show, guesses))

    def _stop_reading(self) -> None:
        for name in ("models", "options", "preview"):
            self._worker.cancel(name)

    def _show_rows(self, options: tuple[str, ...]) -> None:
        for option, row in self.rows.items():
            self.form.setRowVisible(row, option in options)

    def _show(self, guesses: dict[str, Guess], found: Preview | str) -> None:
        if guesses and not self.options.encoding:
            name = min(guesses, key=lambda name: guesses[name].sure)
            self.encoding.offer(Path(name).name, guesses[name])
            if not guesses[name].sure:
                self.change(encoding=self.encoding.encoding)
                return
        self.report.setPlainText(for_typist(found if isinstance(found, str) else "\n".join(found.lines)))
        if not isinstance(found, str):
            self.preview = found
            self._import.setEnabled(True)
            self.recogniser.offer(found.is_recording)
            if found.is_recording:  # Its report has two lines.
                self.column.activate()
                self.resize(self.width(), self.minimumSizeHint().height())

    def _file_row(self, label: str, option: str, *, or_folder: bool = False) -> QWidget:
        def chosen(path: Path) -> None:
            name = button.fontMetrics().elidedText(path.name, Qt.TextElideMode.ElideMiddle, 260)
            button.setText(name.replace("&", "&&"))
            self.change(**{option: path})

        row, caption, title = QWidget(), QLabel(label), label.replace("&", "")
        buttons = QHBoxLayout(row)
        buttons.setContentsMargins(0, 0, 0, 0)
        buttons.addWidget(button := QPushButton("Choose a file…", autoDefault=False), 1)
        button.clicked.connect(lambda: ask_for_file(self, title, chosen).open())
        if or_folder:
            buttons.addWidget(folder := QPushButton("Look in a folder…", autoDefault=False))
            folder.clicked.connect(lambda: ask_for_file(self, title, chosen, folder=True).open())
        self.form.addRow(caption, row)
        caption.setBuddy(button)
        return row

    def _number_row(self, label: str, option: str, lowest: float, highest: float, step: float) -> QWidget:
        box = QDoubleSpinBox(minimum=lowest, maximum=highest, singleStep=step)
        box.setSpecialValueText("As detected")
        box.setKeyboardTracking(False)
        changed: Callable[[float], None] = lambda value: self.change(**{option: value or None})  # noqa: E731
        box.valueChanged.connect(changed)
        self.form.addRow(label, box)
        return box
