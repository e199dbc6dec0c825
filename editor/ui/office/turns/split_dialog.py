"""Asks how to split the open job into turns, and does it."""

from __future__ import annotations

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDoubleSpinBox, QSpinBox, QWidget

from editor.assist.sitting.folder import default_folder
from editor.clock import short_time
from editor.job.editing import EditingJob
from editor.office.turns.split import (
    FEWEST_MINUTES,
    MINUTES,
    MOST_MINUTES,
    MOST_OVERLAP_SECONDS,
    OVERLAP_SECONDS,
    Split,
    split_sitting,
)
from editor.ui.office.turns.work_dialog import WorkDialog, typed_path
from lattice.base.progress import Progress


class SplitDialog(WorkDialog):
    made = Signal(object)
    """The `Split`."""

    def __init__(self, parent: QWidget, job: EditingJob, length_seconds: float) -> None:
        super().__init__(parent, "Split the sitting into turns")
        self._store, self._length_seconds = job.store, length_seconds
        self.minutes = QDoubleSpinBox(
            decimals=1, minimum=FEWEST_MINUTES, maximum=MOST_MINUTES, value=MINUTES, suffix=" minutes"
        )
        self.overlap = QSpinBox(maximum=MOST_OVERLAP_SECONDS, value=round(OVERLAP_SECONDS), suffix=" seconds")
        self.form.addRow("A &turn about every", self.minutes)
        self.form.addRow("&Sound before and after", self.overlap)
        folder = default_folder(job.path)
        self.folder = self.add_path("&Folder for the turns", folder, folder=True, parent_of=folder.name)
        self.add_buttons("Split")
        self.minutes.valueChanged.connect(self._estimate)
        self.minutes.selectAll()
        self._estimate()
        self.resize(640, 0)

    def accept(self) -> None:
        def work(progress: Progress) -> Split:
            assert folder
            made = split_sitting(self._store, folder, minutes, overlap, progress)
            self._store.set_facts(made.facts_for(self._store.path))
            return made

        folder, minutes, overlap = typed_path(self.folder), self.minutes.value(), self.overlap.value()
        if folder:
            self.start(work, self.made.emit)
        else:
            self.say("Choose a folder for the turns.", warning=True)

    def _estimate(self) -> None:
        count, length = round(self._length_seconds / 60 / self.minutes.value()), short_time(self._length_seconds)
        self.say(
            f"The sitting lasts {length}, which gives about {count} turns. This job is then closed and archived."
            if count > 1
            else f"The sitting lasts only {length}. Choose shorter turns."
        )
