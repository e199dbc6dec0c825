"""Asks where and how to export a job, and does it in the background."""

from __future__ import annotations

import re
from pathlib import Path

from PySide6.QtCore import QSize, QStandardPaths, Qt
from PySide6.QtWidgets import QCheckBox, QFileDialog, QGridLayout, QHBoxLayout, QLabel, QLineEdit, QPushButton, QWidget

from editor.document.stages import Stage, latest_hand_over
from editor.exporters.formats import FORMATS, Format, export, format_of, formats_for, unfinished_notice
from editor.exporters.tracking import SINCE_DRAFT, SINCE_REVIEW
from editor.exporters.transcript import Options
from editor.folders import data_folder
from editor.job.editing import EditingJob
from editor.kinds import kind_of_job
from editor.office.queue.finish import finished_as, owes_export
from editor.store.store import Store
from editor.ui.dialogs.files import ask_for_file
from editor.ui.shell.bars import Notice
from editor.ui.shell.job_page import JobPage
from editor.ui.shell.tasks import Tasks

_LARGEST = QSize(940, 460)
"""Qt brings back the size that any file dialog last had, perhaps on a larger screen."""
_FILTERS = {f"{known.title} (*{known.suffix})": known for known in FORMATS}
_EXTENSIONS = re.compile(rf"(\.({'|'.join(known.name for known in FORMATS)}|xml))+$")


def ask_to_export(page: JobPage, notice: Notice, tasks: Tasks) -> None:
    def write(name: str) -> None:
        path = Path(name)
        chosen = dialog.format_for(path)
        options = dialog.options_for(chosen)
        shown, finished = job_as_shown(page), finished_as(page.job.facts)

        def done(caveat: str) -> None:
            notice.say(f"Exported {path}\n{caveat}".strip(), warning=bool(caveat))
            note_sent_by_hand(page.job, finished)

        tasks.start("Exporting", lambda progress: export(shown, path, chosen.name, options, progress), done)

    was_sent = latest_hand_over(page.job.facts, Stage.TYPED) is not None
    dialog = ExportDialog(
        page, page.job.path, kind_of_job(page.job.facts), finished=page.job.finished, was_sent=was_sent
    )
    dialog.fileSelected.connect(write)
    dialog.open()


def job_as_shown(page: JobPage) -> Store:
    """Another job may have been put in the file's place."""
    page.playback.tally.save()
    page.job.proposer.save_shown()
    return page.job.store.snapshot()


def note_sent_by_hand(job: EditingJob, finished: object) -> None:
    """So that the queue stops asking for its export. `finished` is `finished_as` for the job as it went out."""
    if not (job.store.closed or job.store.read_only) and owes_export(job.facts) and finished_as(job.facts) == finished:
        job.set_facts(export_owed=False)


class ExportDialog(QFileDialog):
    def __init__(self, parent: QWidget, job: Path, kind: str, *, finished: bool, was_sent: bool = False) -> None:
        super().__init__(parent, "Export")
        # The system's own dialog has no room for options.
        self.setOption(QFileDialog.Option.DontUseNativeDialog)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        self.setNameFilters([name for name, known in _FILTERS.items() if known in formats_for(kind)])
        self.setDefaultSuffix(FORMATS[0].suffix)
        self.filterSelected.connect(self._follow_filter)
        self.setDirectory(str(first_folder(job)))
        self.selectFile(job.stem + FORMATS[0].suffix)
        self.template = QLineEdit(placeholderText="None. A letterhead applies to Word documents only.")
        self.timestamps, self.speakers = QCheckBox("T&ime stamps"), QCheckBox("S&peakers' names")
        self.speakers.setChecked(True)
        self.tracked, self.readers_only = QCheckBox("Tr&acked changes"), QCheckBox("Only since sent for &review")
        self.readers_only.setEnabled(False)
        self.tracked.toggled.connect(lambda tracked: self.readers_only.setEnabled(tracked and was_sent))
        self.status = QLabel(unfinished_notice(FORMATS[0]))
        self.status.setObjectName("caution")
        self._add_options()
        self.status.setHidden(finished)
        self.resize(self.size().boundedTo(_LARGEST))

    def format_for(self, path: Path) -> Format:
        """The chosen type, unless the name that was typed asks for another."""
        chosen = _FILTERS[self.selectedNameFilter()]
        return chosen if path.suffix and chosen.suffix.endswith(path.suffix.lower()) else format_of(path) or chosen

    def options_for(self, chosen: Format) -> Options:
        typed = self.template.text().strip() if chosen.name == "docx" else ""
        template = Path(self.directory().absolutePath(), typed) if typed else None
        since = SINCE_REVIEW if self.readers_only.isChecked() else SINCE_DRAFT
        since = since if self.tracked.isChecked() and chosen.name == "docx" else ""
        return Options(template, self.timestamps.isChecked(), self.speakers.isChecked(), since)

    def _add_options(self) -> None:
        grid = self.layout()
        assert isinstance(grid, QGridLayout)
        label, browse = QLabel("Letter&head:"), QPushButton("&Browse…", autoDefault=False)
        label.setBuddy(self.template)
        browse.clicked.connect(self._ask_for_template)
        switches, row = QHBoxLayout(), grid.rowCount()
        for column, widget in enumerate((label, self.template, browse)):
            grid.addWidget(widget, row, column)
        grid.addLayout(switches, row + 1, 1)
        grid.addWidget(self.status, row + 2, 0, 1, 3)
        switches.addWidget(self.timestamps)
        switches.addWidget(self.speakers)
        switches.addWidget(self.tracked)
        switches.addWidget(self.readers_only, 1)

    def _ask_for_template(self) -> None:
        ask_for_file(self, "Letterhead", lambda path: self.template.setText(str(path))).open()

    def _follow_filter(self, name: str) -> None:
        suffix = _FILTERS[name].suffix
        self.setDefaultSuffix(suffix)
        self.tracked.setEnabled(is_word := _FILTERS[name].name == "docx")
        self.tracked.setChecked(is_word and self.tracked.isChecked())
        self.status.setText(unfinished_notice(_FILTERS[name]))
        # Qt changes only the last part of an extension such as `.fhir.json`.
        field = self.findChild(QLineEdit, "fileNameEdit")
        if field and field.text():
            field.setText(_EXTENSIONS.sub("", field.text()) + suffix)


def first_folder(job: Path) -> Path:
    """Beside the job, unless that is among Redraft's own files, where nobody would look."""
    if not job.parent.is_relative_to(data_folder().resolve()):
        return job.parent
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return Path(documents) if documents and Path(documents).is_dir() else Path.home()
