"""Goes through the changes with the reader: shows and plays each, and carries out the verdicts."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import chain

from PySide6.QtCore import QEvent, QObject

from editor.document.played import Stretch
from editor.document.stages import Stage, hand_overs, stage_of
from editor.review.changes import Change
from editor.review.reversal import reversal
from editor.review.trail import REVERSE
from editor.review.verdicts import Verdicts, usual_hand_over
from editor.review.wording import counted
from editor.store.lock import user_name
from editor.ui.review.confirmation import Confirmation
from editor.ui.review.items import Item, Span, excerpt_of, moment_of
from editor.ui.review.marks import marks_in_view
from editor.ui.review.panel import ChangePanel
from editor.ui.review.rows import Row, row_of
from editor.ui.review.tracker import ChangeTracker
from editor.ui.shell.actions import Actions
from editor.ui.shell.bars import Notice
from editor.ui.shell.job_page import JobPage
from editor.ui.timers import single_shot
from lattice.base.errors import RedraftError

_MARKS_MS = 40
_COMMANDS = {"accept": "accept-change", "reverse": "reverse-change", "accept all": "accept-changes", "query": "query"}


class ReviewDesk(QObject):
    """It follows the text only while its panel is shown."""

    def __init__(self, page: JobPage, actions: Actions, notice: Notice) -> None:
        super().__init__(page)
        self._page, self._binding, self._job = page, page.binding, page.job
        self._actions, self._notice = actions, notice
        self._verdicts = Verdicts(self._job.facts, user_name())
        self._accepted: list[tuple[object, list[Change]]] = []
        """Each verdict, with the step after which it was given."""
        self._shown: Span | None = None
        """What was selected only to show it."""
        self.is_unasked = False
        """The panel opened with the job, and has not been used yet."""
        page.view.installEventFilter(self)
        self.tracker = ChangeTracker(page.binding, page.worker, usual_hand_over(self._job.facts))
        self.panel = ChangePanel(self._describe, lambda: page.view.theme)
        page.middle.addWidget(self.panel)
        self._marking = single_shot(self, _MARKS_MS, self._mark)
        self.tracker.found.connect(self._list)
        self.panel.recoloured.connect(self._marking.start)
        self.panel.asked.connect(self._carry_out)
        self.panel.chosen.connect(lambda: self._on_current(self._visit))
        self.panel.since.activated.connect(lambda row: self.tracker.compare_with(row - 1 if row else None))

    def show(self) -> None:
        if self.panel.isHidden():
            self._binding.settled.connect(self._follow)
            self._page.view.viewport_changed.connect(self._marking.start)
            self._page.flags.show_panel(False)
            self.panel.show()
            self._list()
        self.panel.name_keys(self._actions.key_name("query"))
        self.panel.offer_hand_overs(hand_overs(self._job.facts), self.tracker.agenda.hand_over)
        self.panel.list.setFocus()
        self.tracker.refresh()

    def hide(self) -> None:
        if not self.panel.isHidden():
            self._binding.settled.disconnect(self._follow)
            self._page.view.viewport_changed.disconnect(self._marking.start)
            self.tracker.rest()
            self._unselect()
            self._page.view.setFocus()
            self.panel.hide()
            self._mark()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn:
            self._unselect()
        return False

    def _unselect(self) -> None:
        """In the text, Enter or Delete would erase the change that they were meant to judge."""
        shown, self._shown = self._shown, None
        if shown and shown == self._binding.selection:
            self._binding.select(shown[1], shown[1])

    def start(self) -> None:
        """At the first query of a job that has come back, or else at the first change to judge."""

        def go_to_first() -> None:
            items = self.tracker.items
            queries = [n for n, item in enumerate(items) if item.query and stage_of(self._job.facts) == Stage.RETURNED]
            if first := queries or [n for n, item in enumerate(items) if self._is_open(item)]:
                self.panel.place(first[0])
                if self.panel.list.hasFocus():  # Or they have begun to work in the text meanwhile.
                    self._visit(items[first[0]], aloud=False)

        self.tracker.compare_with(usual_hand_over(self._job.facts))
        self.show()
        self.tracker.when_current(go_to_first)

    def follow_stage(self) -> None:
        self._accepted.clear()  # They have been handed on with the job.
        self.panel.offer_hand_overs(hand_overs(self._job.facts), self.tracker.agenda.hand_over)
        self._show_verdicts()

    def step(self, direction: int) -> None:
        self.show()
        self.tracker.when_current(partial(self._go_on, direction))

    def accept(self) -> None:
        def accept(item: Item) -> None:
            if item.change and self._verdicts.is_open(item.change):
                self._store([item.change])
            self._go_on(1, after=item.spans[0])

        self._on_current(accept)

    def reverse(self) -> None:
        def reverse(item: Item) -> None:
            if item.change is None:
                self._page.say(f"This is a query. {self._actions.key_name('settle-flag')} settles it.")
                return
            with self._binding.changing_job():
                self._job.apply(REVERSE, reversal(self._job.document, item.change))
            start = min(item.spans)[0]
            self._binding.select(start, start)
            self._page.say(f"Reversed. {self._actions.key_name('undo')} takes that back.")
            self.tracker.when_current(partial(self._go_on, 1, after=(start, -1), quietly=True))

        self._on_current(reverse)

    def accept_rest(self) -> None:
        def ask() -> None:
            left = [item.change for item in self.tracker.items if item.change and self._is_open(item)]
            if not left:
                self._page.say("Every change has been judged.")
                return
            question = Confirmation(self._page, "Accept the rest", [f"Not yet judged: {counted(left)}."], "&Accept")
            question.accepted.connect(partial(self._guarded, partial(self._store, left)))
            question.open()

        self.show()
        self.tracker.when_current(ask)

    def withdraw_verdict(self) -> bool:
        """Undo after a verdict must not take back the typist's last edit instead."""
        if not self._accepted or self._accepted[-1][0] != self._latest_step():
            return False
        changes = self._accepted[-1][1]
        self._job.set_facts(**self._verdicts.facts_with(changes, accepted=False))
        self._accepted.pop()
        self._show_verdicts()
        self._page.say(f"No longer accepted: {counted(changes)}.")
        keys = [item.key for item in self.tracker.items]
        if changes[0].key in keys and self.tracker.is_current:
            self.panel.place(row := keys.index(changes[0].key))
            self._visit(self.tracker.items[row], aloud=False)
        return True

    def _carry_out(self, name: str) -> None:
        self.is_unasked = False
        self.panel.list.setFocus()
        if name == "leave":
            self._page.view.setFocus()
        elif name == "hear":
            self._on_current(self._visit)
        else:
            self._actions.by_id[_COMMANDS[name]].trigger()

    def _on_current(self, act: Callable[[Item], None]) -> None:
        """Only on the change that was seen, however the text has changed since."""

        def if_still_there() -> None:
            if item := next((item for item in self.tracker.items if item.key == key), None):
                self._guarded(partial(act, item))

        if self.panel.isHidden() or self.panel.current is None:
            self._page.say(f"Go to a change first ({self._actions.key_name('next-change')}).")
            return
        key = self.panel.model.items[self.panel.current].key
        self.tracker.when_current(if_still_there)

    def _guarded(self, act: Callable[[], None]) -> None:
        try:
            act()
        except RedraftError as error:
            self._notice.warn(str(error))

    def _go_on(self, direction: int, after: tuple[int, int] | None = None, *, quietly: bool = False) -> None:
        """To the nearest that is still open, and round the end."""
        items, here = self.tracker.items, after or self._binding.selection
        rows, row = range(len(items))[::direction], self.panel.current
        if row is not None and here in (span := items[row].spans[0], (span[1], span[1])):  # Several may stand there.
            ahead = (one for one in rows if (one - row) * direction > 0)
        else:
            ahead = (one for one in rows if (items[one].spans[0] >= here) == (direction > 0))
        if (found := next((one for one in chain(ahead, rows) if self._is_open(items[one])), None)) is not None:
            self.panel.place(found)
            self._visit(items[found])
        elif not quietly:
            self._page.say("Every change has been judged." if items else "There are no changes.")

    def _is_open(self, item: Item) -> bool:
        """Queries are for the typist of a job that has come back."""
        return self._verdicts.is_open(item.change) if item.change else stage_of(self._job.facts) == Stage.RETURNED

    def _visit(self, item: Item, *, aloud: bool = True) -> None:
        self._binding.select(*item.spans[0])
        self._shown, self.is_unasked = self._binding.selection, self.is_unasked and not aloud
        if self._page.view.hasFocus():
            self._unselect()
        excerpt, playback = excerpt_of(self._job.document, item), self._page.playback
        if aloud and playback.can_play(Stretch(*excerpt.start, excerpt.stop[1])):
            playback.replay(excerpt)

    def _store(self, changes: list[Change]) -> None:
        self._job.set_facts(**Verdicts(self._job.facts, user_name()).facts_with(changes, accepted=True))
        self._accepted.append((self._latest_step(), changes))
        self._show_verdicts()

    def _latest_step(self) -> object:
        entry = self._job.store.next_to_replay(backwards=True)
        return entry and (entry.step, entry.time)

    def _follow(self) -> None:
        self.tracker.refresh()
        self._marking.start()

    def _list(self) -> None:
        """The row that was current stays so. If it has gone, that is the one at the caret."""
        items, old, caret = self.tracker.items, self.panel.current, self._binding.selection[0]
        key = None if old is None else self.panel.model.items[old].key
        rows = [row for row, item in enumerate(items) if item.key == key]
        rows = rows or [row for row, item in enumerate(items) if item.spans[0][0] <= caret <= item.spans[0][1]]
        self.panel.show_items(items, rows[0] if rows else None)
        self._show_verdicts()

    def _show_verdicts(self) -> None:
        self._verdicts = Verdicts(self._job.facts, user_name())
        changes = [item.change for item in self.tracker.items if item.change]
        left, queries = list(filter(self._verdicts.is_open, changes)), len(self.tracker.items) - len(changes)
        grave = sum(bool(change.stakes) for change in left)
        parts = [f"<b>Changes: {len(changes)}</b>", f"{len(left)} to judge" if left else "all judged" * bool(changes)]
        parts += [f"⚠ {grave}" * bool(grave), f"queries: {queries}" * bool(queries)]
        self.panel.title.setText(" · ".join(filter(None, parts)) if self.tracker.has_compared else "<b>Comparing…</b>")
        self._mark()

    def _mark(self) -> None:
        self.panel.redraw()
        if self.panel.isHidden():
            self._page.view.set_layer("changes", [])
        elif self.tracker.is_current:
            self._page.view.set_layer("changes", list(marks_in_view(self._binding, self.tracker.items, self._verdicts)))

    def _describe(self, item: Item) -> Row:
        document = self.tracker.document
        time = self._page.playback.time_of(moment_of(document, item))
        return row_of(item, document, self._verdicts, time)
