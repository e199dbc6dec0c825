"""Asks who speaks in a turn, and whether the answer holds for all the turns of that voice."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import lru_cache

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QWidget

from editor.assist.sitting.names import SittingNames
from editor.document.edits.structure import is_unnamed
from editor.office.queue.comparing import folded
from editor.ui.dialogs.picker import Picker, Row

_LONGEST_ASIDE = 45


class SpeakerPicker(Picker):
    def __init__(
        self,
        parent: QWidget,
        names: Sequence[str],
        take: Callable[[str, bool], None],
        sitting: SittingNames,
        *,
        current: str | None,
        turns: Sequence[str],
        renaming: bool,
        everywhere: bool = False,
    ) -> None:
        """`turns` has the speaker of each. `take` gets the name, and whether it is for all of `current`'s turns.

        In renaming, the name suggests how far the change reaches, unless the typist has asked for `everywhere`.
        """
        asides = {member.name: ", ".join(filter(None, member[1:])) for member in sitting.members}
        offered = {}
        if voice := sitting.voices.get(current or ""):
            offered[voice[0]] = f"named so in turn {voice[1]}"
        listed = dict.fromkeys(name for name in (*offered, *names, *asides) if name != current or name in names)
        rows = [Row(name, name, offered.get(name) or asides.get(name, "")[:_LONGEST_ASIDE]) for name in listed]
        rows += [Row("", "No new turn here")] * bool(current)
        title = f"Who is “{current}”?" if renaming else "Who speaks?"
        super().__init__(
            parent, title, rows, lambda name: take(name, self._everywhere.isChecked()), "add to the roster"
        )
        self._suggesting, count = renaming and not everywhere, turns.count(current)
        self._other_people = set() if is_unnamed(current or "") else set(turns)
        self.search.setPlaceholderText("Type a name")
        shortened = self.fontMetrics().elidedText(current or "", Qt.TextElideMode.ElideRight, 280)
        self._everywhere = self.add_switch(f"&Rename all {count} turns of “{shortened.replace('&', '&&')}”")
        self.add_buttons("Rename" if renaming else "OK")
        self._everywhere.setVisible(count > 1)
        self._everywhere.clicked.connect(self._stop_suggesting)
        self.list.currentItemChanged.connect(self._suggest_reach)
        if renaming:
            if not offered:  # Nothing says who this voice is, so Enter alone must not give all its turns away.
                self.list.setCurrentIndex(QModelIndex())
            self._everywhere.setChecked(True)

    def _matching(self, typed: str) -> list[Row]:
        """By the start of a word, so that Enter after "Ann" never takes Joanna. Accents make no difference."""
        starts = [re.compile(rf"(?<!\w){re.escape(part)}") for part in _plain(typed).split()]
        by_name = [row for row in self._rows if all(start.search(_plain(row.value)) for start in starts)]
        # "The member for Leeds" is all that a reporter may hear.
        whole = ((row, _plain(f"{row.value} {row.aside}")) for row in self._rows)
        return by_name or [row for row, text in whole if all(start.search(text) for start in starts)]

    def _suggest_reach(self) -> None:
        """A name is for the whole voice. Taking another label, or one person for another, mends only this turn."""
        if self._suggesting and (name := self.highlighted) is not None:
            self._everywhere.setChecked(bool(name) and not is_unnamed(name) and name not in self._other_people)

    def _stop_suggesting(self) -> None:
        self._suggesting = False


@lru_cache(maxsize=1 << 14)
def _plain(text: str) -> str:
    return folded(text.casefold())
