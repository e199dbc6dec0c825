"""Shows a list of members as it was read, and gives it to a sitting."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QTreeWidgetItem, QWidget

from editor.assist.sitting.folder import Member
from editor.importers.report import counted
from editor.office.members import keep_members, read_members
from editor.ui.dialogs.encoding_choice import read_with_choice
from editor.ui.dialogs.picker import table
from editor.ui.office.turns.work_dialog import WorkDialog, typed_path


class MembersDialog(WorkDialog):
    def __init__(self, parent: QWidget, folder: Path | None) -> None:
        super().__init__(parent, "Import a sitting’s members")
        self._read_from: Path | None = None
        self._members: list[Member] = []
        self.file = self.add_path("&List of members", None, folder=False)
        self.members = table(["Name", "Constituency", "Party", "Office"], "Members")
        self.form.addRow(self.members)
        self.folder = self.add_path("Sitting’s &folder", folder, folder=True)
        self.add_buttons("Import")
        self.file.editingFinished.connect(self._read)
        self.say("Choose a CSV file with names, and any titles, constituencies and parties.")
        self.resize(720, 440)

    def accept(self) -> None:
        file, folder, members = typed_path(self.file), typed_path(self.folder), self._members
        if file != self._read_from or self.worker.is_working_on("list"):
            self._read()
        elif file and folder and members:
            report = f"The sitting in {folder} has {counted(len(members), 'member')} from {file.name}."
            self.start(lambda _: keep_members(members, file, folder), lambda _: self.reported.emit(report, False))
        elif members or not file:
            self.say("Choose the list, and the sitting’s folder.", warning=True)

    def _read(self) -> None:
        def read(encoding: str | None) -> tuple[list[Member], list[str]]:
            assert file
            warnings: list[str] = []
            return read_members(file, encoding, warnings), warnings

        if (file := typed_path(self.file)) and file != self._read_from:
            self._read_from, self._members = file, []
            self.members.clear()
            read_with_choice(self, self.worker, file, read, self._show, partial(self.say, warning=True))

    def _show(self, read: tuple[list[Member], list[str]]) -> None:
        self._members, warnings = read
        self.members.addTopLevelItems([QTreeWidgetItem(list(member)) for member in self._members])
        self.say(" ".join([f"Read {counted(len(self._members), 'member')}.", *warnings]), warning=bool(warnings))
