"""The Table menu, and what keys do in and beside a table."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QTextCursor

from editor.document.document import Changes
from editor.document.edits.structure import paragraphs_between, position_of
from editor.document.tables.grid import CellBlock
from editor.document.tables.sheet import Row, Sheet
from editor.document.tables.tabulating import Site
from editor.ui.text.binding import Binding
from editor.ui.text.draft_view import BACKSPACE, CELL_START, RETURNS, TABLE_END, TABS, typed_by
from editor.ui.text.tables.dialogs import NewTableDialog, TextToTableDialog
from editor.ui.timers import single_shot
from lattice.base.errors import RedraftError

_DELETE = Qt.Key.Key_Delete.value
_Key = QKeySequence.StandardKey
_TO_LINE_ENDS = _Key.SelectStartOfLine, _Key.SelectEndOfLine, _Key.SelectStartOfBlock, _Key.SelectEndOfBlock


def clear_cells(binding: Binding, block: CellBlock, kind: str, *, to_refill: bool = False) -> None:
    """Leaves the caret in the first. What refills them is undone in the same step."""
    sheet = Sheet(binding.job.document, block.table)
    for box in sheet.boxes(block.rows, block.columns):
        box.clear()
    start = block.spans()[0][0]
    with binding.changing_job():
        (binding.job.apply_with_next if to_refill else binding.job.apply)(kind, sheet.changes())
    binding.select(start, start)


class TableCommands(QObject):
    said = Signal(str)
    failed = Signal(str)

    def __init__(self, binding: Binding) -> None:
        super().__init__(binding)
        self._binding, self._job, self._view = binding, binding.job, binding.view
        self.tab_accepts: Callable[[QKeyEvent], bool] = lambda event: False
        self._tabbed_to: QTextCursor | None = None
        self._make_room_soon = single_shot(self, 0, binding.flush)
        if self._job.document.tables and not (self._job.store.read_only or self._job.finished):
            single_shot(self, 0, partial(self._guarded, self._make_room_at_ends)).start()

    def commands(self) -> dict[str, Callable[[], None]]:
        return {
            "table": self._ask_for_table,
            "text-to-table": self._ask_to_tabulate,
            "row-above": partial(self._insert_rows, after=False),
            "row-below": partial(self._insert_rows, after=True),
            "column-before": partial(self._insert_columns, after=False),
            "column-after": partial(self._insert_columns, after=True),
            "header-row": self._toggle_header,
            "delete-row": partial(self._delete, all_columns=True),
            "delete-column": partial(self._delete, all_rows=True),
            "delete-table": partial(self._delete, all_rows=True, all_columns=True),
            "table-to-text": self._untabulate,
        }

    @property
    def has_caret(self) -> bool:
        return self._view.has_tables and self._view.textCursor().currentTable() is not None

    def is_at_hand(self, anchor: QTextCursor) -> bool:
        """In a cell, Tab accepts only a proposal that the caret touches, and not when Tab itself has just led there."""
        caret = self._view.textCursor()
        if not caret.currentTable():
            return True
        if caret.hasComplexSelection() or self._is_tabbing(caret):
            return False
        return anchor.selectionStart() <= caret.selectionEnd() and caret.selectionStart() <= anchor.selectionEnd()

    def _is_tabbing(self, caret: QTextCursor) -> bool:
        left = self._tabbed_to
        return left is not None and (left.anchor(), left.position()) == (caret.anchor(), caret.position())

    def handle_key(self, event: QKeyEvent) -> bool:
        if not self._view.has_tables:
            return False
        key, cursor = event.key(), self._view.textCursor()
        if key in TABS and cursor.currentTable() and not self.tab_accepts(event):
            backwards = key == Qt.Key.Key_Backtab or bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            self._guarded(partial(self._tab, -1 if backwards else 1))
            return True
        erases = key in (BACKSPACE, _DELETE) and not event.matches(QKeySequence.StandardKey.Cut)
        self._tabbed_to = None
        if cursor.hasComplexSelection() and (erases or typed_by(event) or self._breaks(event)):
            return not self._guarded(partial(self._clear, to_refill=not erases)) or erases
        if cursor.hasComplexSelection():
            return any(map(event.matches, _TO_LINE_ENDS))  # The cells are selected whole. Qt would take in others.
        block = cursor.block()
        if block.length() <= 2 and self._view.document().characterAt(block.position() - 1) == TABLE_END:
            self._make_room_soon.start()  # The table holds the room of an empty paragraph after it.
        if erases and not cursor.hasSelection():
            # By a word, Qt would select across the wall and empty the cells on both sides.
            return self._view.document().characterAt(cursor.position() - (key == BACKSPACE)) in (CELL_START, TABLE_END)
        return False

    @staticmethod
    def _breaks(event: QKeyEvent) -> bool:
        return event.key() in RETURNS and not event.modifiers() & Qt.KeyboardModifier.ControlModifier

    def _guarded(self, act: Callable[[], None]) -> bool:
        try:
            if saved := self._binding.flush():
                act()
        except RedraftError as error:
            self.failed.emit(str(error))
            return False
        return saved

    def _here(self) -> CellBlock:
        """The selected cells, or the caret's."""
        if block := self._binding.cells:
            return block
        caret, table = self._binding.caret, self._job.document.table_at(self._binding.caret)
        if table is None:
            raise RedraftError("Put the caret in a table first.")
        row, column = table.place_of(caret)
        return CellBlock(table, range(row, row + 1), range(column, column + 1))

    def _apply(self, changes: Changes, near: int, place: tuple[int, int] | None) -> None:
        """The caret goes to that row and column of the first table from `near` on, or else to `near`."""
        with self._binding.changing_job():
            self._job.apply("table", changes)
        table = next((table for table in self._job.document.tables if table.walls[-1] > near), None)
        if place and table:
            cells = table.rows[min(place[0], len(table.rows) - 1)]
            near = table.span(cells[min(place[1], len(cells) - 1)])[0]
        self._binding.select(near, near)

    def _make_room_at_ends(self) -> None:
        for end in (-1, 0):
            document = self._job.document
            table = document.tables[end]
            if table.walls[0] < 0 or table.walls[-1] == len(document.text):
                with self._binding.changing_job():
                    self._job.apply("table", Sheet(document, table).changes())

    def _tab(self, step: int) -> None:
        table = self._here().table
        cell = table.cell_at(self._binding.caret) + step
        if cell == len(table.walls) - 1 and not self._view.isReadOnly():
            sheet = Sheet(self._job.document, table)
            sheet.insert_rows(len(table.rows), 1)
            self._apply(sheet.changes(), table.walls[0], (len(table.rows), 0))
        elif 0 <= cell < len(table.walls) - 1:
            start, stop = table.span(cell)
            # Known before the caret moves, since that decides which proposal looks ready for Tab.
            self._tabbed_to = self._view.cursor_over(self._binding.to_view(start), self._binding.to_view(stop))
            self._binding.select(start, stop)

    def _clear(self, *, to_refill: bool) -> None:
        clear_cells(self._binding, self._here(), "table", to_refill=to_refill)

    def _insert_rows(self, *, after: bool) -> None:
        table, rows, _ = self._here()
        sheet, at = Sheet(self._job.document, table), rows.stop if after else rows.start
        sheet.insert_rows(at, len(rows))
        self._apply(sheet.changes(), table.walls[0], (at, 0))

    def _insert_columns(self, *, after: bool) -> None:
        table, rows, columns = self._here()
        sheet, at = Sheet(self._job.document, table), columns.stop if after else columns.start
        sheet.insert_columns(at, len(columns))
        self._apply(sheet.changes(), table.walls[0], (rows.start, at))

    def _toggle_header(self) -> None:
        """The first row, wherever the caret is."""
        table, rows, columns = self._here()
        sheet = Sheet(self._job.document, table)
        for number, row in enumerate(sheet.rows):
            row.header = number == 0 and not table.headers
        self._apply(sheet.changes(), table.walls[0], (rows.start, columns.start))

    def _delete(self, *, all_rows: bool = False, all_columns: bool = False) -> None:
        table, rows, columns = self._here()
        sheet, place = Sheet(self._job.document, table), (rows.start, columns.start)
        whole = range(len(table.rows)), range(table.columns)
        chosen = whole[0] if all_rows else rows, whole[1] if all_columns else columns
        sheet.delete(*chosen)
        self._apply(sheet.changes(), table.walls[0] + (chosen == whole), None if chosen == whole else place)

    def _untabulate(self) -> None:
        table = self._here().table
        self._apply(Sheet(self._job.document, table).as_text(), table.walls[0] + 1, None)

    def _ask_for_table(self) -> None:
        caret = self._binding.selection[1]
        NewTableDialog(self._view, self._placer(Site(self._job.document, caret, caret))).open()

    def _ask_to_tabulate(self) -> None:
        """With no selection, the caret's paragraph."""
        document, (start, stop) = self._job.document, self._binding.selection
        if start == stop:
            cells = paragraphs_between(document, start, stop)
            last = cells[-1][2]
            start = position_of(document, cells[0]) + 1
            stop = position_of(document, cells[-1]) + len(last.text) + len(last.space)
        site = Site(document, start, stop)
        TextToTableDialog(self._view, site, self._placer(site)).open()

    def _placer(self, site: Site) -> Callable[[list[Row]], bool]:
        basis = self._job.document.segments.copy()

        def place(rows: list[Row]) -> None:
            if self._job.document.segments != basis:
                raise RedraftError("The draft changed meanwhile, so no table was made.")
            self._apply(site.tabled(rows), site.start, (0, 0))

        return lambda rows: self._guarded(partial(place, rows))
