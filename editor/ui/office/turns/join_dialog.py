"""Shows how far each turn of a sitting has come, and joins them."""

from __future__ import annotations

import os
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QHeaderView, QTreeWidgetItem, QWidget

from editor.office.turns.gathering import Gathering, gather
from editor.office.turns.join import Joined, join_turns
from editor.store.schema import SUFFIX
from editor.ui.dialogs.picker import table
from editor.ui.office.turns.work_dialog import WorkDialog, typed_path
from lattice.base.progress import Progress

_MOST_REMARKS = 4


class JoinDialog(WorkDialog):
    made_job = Signal(Path)

    def __init__(self, parent: QWidget, folder: Path | None) -> None:
        super().__init__(parent, "Join a sitting’s turns")
        self._looked_at: Path | None = None
        self._to_replace: Path | None = None
        self.folder = self.add_path("Sitting’s &folder", folder, folder=True)
        self.turns = table(["Turn", "Times", "Typist", "State"], "Turns")
        self.turns.header().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        self.turns.header().setStretchLastSection(True)
        self.form.addRow(self.turns)
        self.output = self.add_path("&Write to", None, folder=True, parent_of=f"joined{SUFFIX}")
        self.output.setToolTip(f"A name that ends in {SUFFIX} gives a job. Any other ending, such as .docx, an export.")
        self.anyway = QCheckBox("Join &anyway, with each gap and problem shown in the text")
        self.form.addRow(self.anyway)
        self.anyway.hide()
        self.add_buttons("Join")
        self.folder.editingFinished.connect(self._look)
        self.say("Choose the folder that holds the turns.")
        self._look()
        self.resize(720, 440)

    def accept(self) -> None:
        def work(progress: Progress) -> Joined:
            assert folder and output
            # Again, since reporters go on while the dialog is open.
            return join_turns(gather([folder], progress), output, anyway=anyway, progress=progress)

        folder, output, anyway = typed_path(self.folder), typed_path(self.output), self.anyway.isChecked()
        if folder != self._looked_at or self.worker.is_working_on("look"):
            self._look()
        elif not (folder and output):
            self.say("Choose the sitting’s folder, and the file to write.", warning=True)
        elif output.suffix != SUFFIX and output != self._to_replace and os.path.lexists(output):
            self._to_replace = output
            self.say(f"{output.name} exists. Join again to replace it, or choose another name.", warning=True)
        else:
            self.start(work, partial(self._report, output))

    def _look(self) -> None:
        if (folder := typed_path(self.folder)) and folder != self._looked_at:
            self._looked_at = folder
            self.turns.clear()
            self.say("Looking at the turns…")
            self.worker.request("look", partial(gather, [folder]), self._show)

    def _show(self, found: Gathering) -> None:
        for slot in found.slots:
            state = slot.problem.removeprefix("is ") or "finished"
            cells = [str(slot.number), slot.times, slot.copies[0].typist if slot.copies else "", state]
            self.turns.addTopLevelItem(row := QTreeWidgetItem(cells))
            font = row.font(3)
            font.setBold(bool(slot.problem))
            row.setFont(3, font)
        self.turns.addTopLevelItems([QTreeWidgetItem(["", "", "", stray]) for stray in found.strays])
        if not self.output.isModified():
            self.output.setText(str(found.folder / f"{found.folder.name.removesuffix(' turns')} joined{SUFFIX}"))
        self.anyway.setVisible(bool(found.problems))
        ready = sum(not slot.problem for slot in found.slots)
        strays = " Some files are damaged or belong elsewhere." * bool(found.strays)
        advice = "" if found.problems else " End the name in .docx, .pdf or the like for a document instead of a job."
        self.say(f"{ready} of {len(found.slots)} turns are ready.{strays}{advice}", warning=bool(found.problems))

    def _on_failure(self, message: str) -> None:
        lines = message.split("\n")
        super()._on_failure("\n".join(lines if len(lines) <= _MOST_REMARKS else [*lines[:2], "…", lines[-1]]))
        self.anyway.setVisible(self.anyway.isVisible() or len(lines) > 1)

    def _report(self, output: Path, joined: Joined) -> None:
        if output.suffix.lower() == SUFFIX:
            self.made_job.emit(output)  # It tells of the remarks as it opens.
        else:
            more = len(joined.remarks) - _MOST_REMARKS
            rest = [f"And {more} more. Join to a job to go through them."] * (more > 0)
            lines = [f"Wrote {output}", *joined.remarks[:_MOST_REMARKS], *rest]
            self.reported.emit("\n".join(lines), bool(joined.remarks))
