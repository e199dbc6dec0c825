"""Of the Format menu: paragraphs' styles and words' looks, with the keys that continue or end them."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QTextCharFormat

from editor.document.document import Changes, Document
from editor.document.edits import structure
from editor.document.edits.levels import level_of, levelled
from editor.document.edits.sparing import as_lines
from editor.document.tokens import (
    BOLD,
    BREAK,
    BULLET,
    HEADING,
    ITALIC,
    ITEM,
    LOWERED,
    MINOR,
    QUOTATION,
    RAISED,
    UNDERLINE,
)
from editor.ui.text.binding import Binding
from editor.ui.text.draft_view import BACKSPACE, RETURNS, typed_by
from editor.ui.text.look_mode import LookMode
from editor.ui.text.text_styler import kind_of
from lattice.base.errors import RedraftError

_STYLES = {"subheading": (HEADING, MINOR), "bullets": (BULLET,), "quotation": (QUOTATION,)}
_LEVELS = {"superscript": RAISED, "subscript": LOWERED}
_KEYS = (BACKSPACE, *RETURNS)
_ENDS_LEVEL = frozenset(".,;:!?/)]\"'”’»…")
_GOES_ON_NUMBER = re.compile(r".*\d[.,]\d|1/2")
"""A digit shows that the mark before it was part of a number, as in height^2.7 and the half-life's 1/2."""


class StyleCommands(QObject):
    said = Signal(str)
    failed = Signal(str)

    def __init__(self, binding: Binding) -> None:
        super().__init__(binding)
        self._binding, self._job, self._view = binding, binding.job, binding.view
        self._level: str | None = None
        """At which the next letters are typed, as long as the caret stays where they end."""
        self._level_ends = 0
        self._typed_at_level = ""
        self._is_level_closed = False
        """By the mark that was typed last."""
        self._looks = LookMode(binding)

    def commands(self) -> dict[str, Callable[[], None]]:
        return {
            "heading": partial(self._restyle, structure.heading_toggled),
            "list": partial(self._restyle, structure.list_toggled),
            **{name: partial(self._toggle_style, style) for name, style in _STYLES.items()},
            **{tag: partial(self._toggle_look, tag) for tag in (BOLD, ITALIC, UNDERLINE)},
            **{name: partial(self._toggle_level, name) for name in _LEVELS},
        }

    def handle_key(self, event: QKeyEvent) -> bool:
        if self._binding.looks:
            self._looks.show()
        if self._level is None and event.key() not in _KEYS:
            return False
        act = self._action_for(event)
        if act is None:
            return False
        try:
            act()
        except RedraftError as error:
            self.failed.emit(str(error))
        return True

    def _action_for(self, event: QKeyEvent) -> Callable[[], None] | None:
        key, cursor = event.key(), self._view.textCursor()
        if self._level and (text := typed_by(event)):
            goes_on = not self._is_level_closed or _GOES_ON_NUMBER.fullmatch(self._typed_at_level + text)
            if text.strip() and self._level_goes_on() and goes_on:
                if not self._closes_level(text):
                    return partial(self._type_at_level, text, self._level)
                self._is_level_closed, self._typed_at_level = True, self._typed_at_level + text
                self._level_ends += len(text)
                self._show_level_ended()
            else:
                self._end_level()
        elif self._level and key == BACKSPACE and self._level_goes_on():
            self._level_ends -= 1
            self._is_level_closed, self._typed_at_level = False, self._typed_at_level[:-1]
        if key not in _KEYS or (key == BACKSPACE and not cursor.atBlockStart()) or self._view.isReadOnly():
            return None
        held = event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        if key != BACKSPACE and held == Qt.KeyboardModifier.ShiftModifier:
            return self._break_line if self._binding.flush() else None
        if held or cursor.hasSelection() or not cursor.atBlockStart():
            return None
        ends = kind_of(cursor.block()) in (ITEM, BULLET, QUOTATION) and (key == BACKSPACE or cursor.atBlockEnd())
        return partial(self._toggle_style, ()) if ends and self._binding.flush() else None

    def _apply(self, changes: Changes) -> None:
        with self._binding.changing_job():
            self._job.apply("format", changes)

    def _restyle(self, change: Callable[[Document, int, int], Changes]) -> None:
        self._apply(change(self._job.document, *self._binding.selection))

    def _toggle_style(self, style: tuple[str, ...]) -> None:
        self._restyle(partial(structure.style_toggled, style=style))

    @property
    def _stretches(self) -> list[tuple[int, int]]:
        return self._binding.cell_stretches or [self._binding.selection]

    def _toggle_look(self, tag: str) -> None:
        """Of the selection or the word around the caret, or else of what is typed next."""
        binding, document = self._binding, self._job.document
        if self._view.textCursor().hasSelection() or (
            not binding.looks and structure.is_inside_word(document, binding.caret)
        ):
            self._apply(structure.look_toggled_in(document, self._stretches, tag))
        else:
            self.said.emit(f"{tag.capitalize()} is {'on' if self._looks.toggle(tag) else 'off'} for what you type.")

    def _break_line(self) -> None:
        job, (start, stop) = self._job, self._binding.selection
        with self._binding.changing_job(), job.one_step("typing"):
            if start < stop:
                job.retype(start, stop, "")
            before = job.document.copy()
            job.retype(start, start, BREAK)
            states = enumerate(job.document.segments)
            job.apply("typing", as_lines(before, {i: s for i, s in states if s is not before.segments[i]}, start))
        self._binding.select(start + 1, start + 1)
        self._view.typed.emit("\n")

    def _toggle_level(self, name: str) -> None:
        level, cursor = _LEVELS[name], self._view.textCursor()
        if cursor.hasSelection():
            ends = cursor.anchor(), cursor.position()
            self._apply(structure.level_toggled(self._job.document, self._stretches, level))
            self._view.setTextCursor(self._view.cursor_over(*ends))
        elif self._level == level and self._level_goes_on() and not self._is_level_closed:
            self._end_level()
        else:
            self._level, self._level_ends = level, cursor.position()
            self._is_level_closed, self._typed_at_level = False, ""
            self.said.emit(f"Typing in {name}, until a space, a closing mark or the same command.")

    def _closes_level(self, text: str) -> bool:
        """Not as the first character, nor a bracket that was opened at the level."""
        typed = self._typed_at_level
        return text in _ENDS_LEVEL and bool(typed) and not (text == ")" and typed.count("(") > typed.count(")"))

    def _level_goes_on(self) -> bool:
        cursor = self._view.textCursor()
        return cursor.anchor() == cursor.position() == self._level_ends

    def _end_level(self) -> None:
        self._level = None
        self._show_level_ended()

    def _show_level_ended(self) -> None:
        style = self._view.currentCharFormat()
        if not self._view.textCursor().hasSelection():
            style.clearProperty(QTextCharFormat.Property.TextVerticalAlignment)
            self._view.setCurrentCharFormat(style)
        self.said.emit("")

    def _type_at_level(self, text: str, level: str) -> None:
        with_mark, self._is_level_closed = self._is_level_closed, False
        self._typed_at_level += text
        text, binding = levelled(text, level), self._binding
        self._view.insertPlainText(text)
        self._level_ends = self._view.textCursor().position()
        if (with_mark or not all(map(level_of, text))) and binding.flush():
            stretch = binding.caret - len(text) - with_mark, binding.caret
            self._apply(structure.level_set(self._job.document, [stretch], level))
