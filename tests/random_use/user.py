"""Works on a job at random, in the window and in whatever that opens."""

import gc
import random
import shutil
import sys
import threading
import time
from collections import Counter
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QMimeData, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from editor import workspace
from editor.exporters.formats import export
from editor.exporters.transcript import Options
from editor.store.store import Store
from editor.ui.shell.commands import COMMANDS, MENU_OF
from editor.ui.shell.window import Window
from editor.ui.text.inserts import Kind
from lattice.base.progress import no_progress
from tests.random_use.hands import LEFT, MOVES, NONE, WORDS, Hands
from tests.random_use.promises import State, check_flags, check_grids, check_view, described
from tests.support.jobs import BILL, DOSE, make_job, sentence
from tests.support.unspaced import CHINESE, JAPANESE, THAI, written_job

ERASERS = ["Alt+1", "Alt+2", "Backspace", "Del", "Ctrl+Backspace", "Ctrl+Del", "Return", "Shift+Del", "Shift+Ins"]
ERASERS += ["Shift+Return"]
ENDS = ["", "", " ", " ", ". ", ",", "\n"]
COMMON = ["undo"] * 4 + ["redo", "cut", "copy", "paste", "query", "accept", "reject", "alternatives"] * 2
COMMON += [
    "cut",
    "paste",
    "paste",
    "turn",
    "heading",
    "list",
    "bold",
    "next-flag",
    "turn-guess",
    "next-doubt",
    "spoken",
]
COMMON += ["bullets", "quotation", "subheading", "underline", "superscript", "subscript"]
TABLE_COMMANDS = [name for name, menu in MENU_OF.items() if menu == "Table"]
LEAVING = {"quit", "close-job", "demo-parliament", "demo-medical", "learn", "print", "split-sitting"}
LEAVING |= {"queue", "take-next", "finish-next"}
"""These would end the round, or take seconds."""
PASTED = [("one\ntwo ", ""), ("\n", ""), ("Plan Rest", "<h1>Plan</h1><ol><li><i>Rest</i></li></ol>"), ("x", "<b>x</b>")]
PASTED += [("Na\t140\nK\t4.1", ""), ("a b c", "<p>a</p><table><tr><th>b<td><tr><td colspan=2>c<sub>x</sub></table>")]
STEPS_A_ROUND = 250
PATIENCE_SECONDS = 60


def first_drafts(folder):
    """Jobs with guesses, headings and lists, with lattices, with hardly any text, and without spaces."""
    return [
        workspace.demo_job("medical", folder, no_progress),
        workspace.demo_job("parliament", folder, no_progress),
        make_job(folder / "short.redraft", BILL, None, DOSE, sentence("order"), verbatim=False),
        make_job(folder / "verbatim.redraft", DOSE, BILL),
        written_job(folder / "unspaced.redraft", CHINESE, JAPANESE, THAI, profile="medical"),
    ]


@contextmanager
def collected_exceptions():
    """Qt reports an exception in a handler and goes on."""
    raised, hooks = [], (sys.excepthook, threading.excepthook)
    sys.excepthook = lambda kind, error, trace: raised.append(error)
    threading.excepthook = lambda report: raised.append(report.exc_value)
    try:
        yield raised
    finally:
        sys.excepthook, threading.excepthook = hooks


def run_round(seed, drafts, folder, steps=STEPS_A_ROUND, *, hasty=False):
    """Returns how often each kind of step and dialog came up. A `hasty` user does not wait for background work."""
    job = Path(shutil.copy(drafts[seed % len(drafts)], folder / f"round {seed}.redraft"))
    with collected_exceptions() as raised:
        user = User(random.Random(seed), job, raised, hasty)
        try:
            for _ in range(steps):
                user.step()
            user.undo_everything()
            for name in ("txt", "srt", "cda", "akn", "json", "ctm"):
                export(job, folder / f"export.{name}", name, Options(), no_progress)
        except BaseException as error:
            error.add_note(f"Seed {seed}, last events: {list(user.events)}")
            raise
        finally:
            user.leave()
    return user.counts


class User(Hands):
    def __init__(self, chance, job, raised, hasty):
        super().__init__(chance, Window())
        self.job, self.raised, self.hasty = job, raised, hasty
        self.counts, self.done = Counter(), set()
        self.window.show()
        self.window.open_path(job)
        self.settle()
        self.page = self.window.page
        self.first_draft = self.page.job.document.segments.copy()
        for name, action in self.window.actions_.by_id.items():
            action.triggered.connect(partial(self.note_command, name))
            action.blockSignals(name in LEAVING)
        QGuiApplication.clipboard().clear()
        self.state = State.of(self.page)
        # A question that waits for its answer has an event loop of its own.
        self.answering = QTimer(interval=200)
        self.answering.timeout.connect(self.answer_question)
        self.answering.start()

    def note_command(self, name, checked=False):
        self.done.add(name)
        self.counts[f"command {name}"] += 1

    def answer_question(self):
        if self.window.thread().loopLevel() and (box := self.front()):
            self.press(self.chance.choice(["Esc", "Return"]), box)

    def step(self):
        front, choice = self.front(), self.chance.choices
        if front is None and not self.page.worker.busy and not self.page.proposal_overlay.choices.isVisible():
            self.done = set()
        self.done.discard("drag")
        self.focus(front or self.window)
        if front:
            self.counts[f"in {type(front).__name__}"] += 1
            act = partial(self.use_dialog, front)
        else:
            acts = [self.move, self.select, self.type, self.erase, self.command, self.click, self.drag, self.offer_data]
            act = choice([*acts, self.use_table], [12, 14, 16, 9, 30, 9, 4, 2, 12])[0]
        act()
        self.counts["steps"] += 1
        assert self.page.binding.flush()
        self.check()
        if not self.hasty or self.chance.random() < 0.1:
            self.settle()
            self.check()

    def check(self):
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        if self.raised:
            raise self.raised[0]
        assert self.window.page is self.page
        before, self.state = self.state, State.of(self.page)
        if before[:2] != self.state[:2] or self.page.view.toPlainText() != self.state.text:
            self.counts["changes"] += 1
            try:
                check_view(self.page, self.state)
                check_grids(before, self.state, self.done)
                check_flags(before, self.state, self.done)
            except (AssertionError, KeyError) as error:
                error.add_note(described(before, self.state))
                raise

    def settle(self):
        deadline, page = time.monotonic() + PATIENCE_SECONDS, self.window.page
        if page and not page.binding.quiet:
            page.binding.settled.emit()  # As after the pause in typing.
        while self.window.worker.busy or (self.window.page and self.window.page.worker.busy):
            assert time.monotonic() < deadline, "the background work does not end"
            time.sleep(0.0005)
            QApplication.processEvents()

    def move(self):
        key = self.chance.choice(MOVES)
        for _ in range(self.chance.randint(1, 4)):
            self.press(key)

    def select(self):
        """Mostly at or near a word that has something to lose."""
        tagged = [at for at, token in self.state.words if token.tags] or [0]
        at = self.chance.choice(tagged) + self.chance.choice([0, 0, 1, 1, 2, -1, 5])
        self.click_at(self.point_of(at))
        self.check()
        key = self.chance.choice(["Right", "Ctrl+Right", "Ctrl+Right", "Ctrl+Left", "End", "Down", "Up", "Left"])
        for _ in range(self.chance.randint(0, 3)):
            self.press(f"Shift+{key}")

    def type(self):
        self.done.add("typing")
        self.write(self.chance.choice(WORDS) + self.chance.choice(ENDS))
        if self.chance.random() < 0.2 and not self.front():  # Before the typing is stored.
            self.command()

    def erase(self):
        self.done.add("typing")
        self.press(self.chance.choice(ERASERS))

    def command(self, name=None):
        name = name or self.chance.choice(COMMON if self.chance.random() < 0.6 else sorted(COMMANDS.keys() - LEAVING))
        action = self.window.actions_.by_id[name]
        self.done |= {"tab"} if name == "accept" else set()
        if keys := action.shortcuts():
            self.press(self.chance.choice(keys).toString())
        else:
            self.events.append(name)
            action.trigger()
        if name == "query" and self.front():
            self.focus(self.front())
            self.write(f"q{self.counts['steps']}.\n")

    def use_table(self):
        """Makes one, or goes to a cell or just beside one, and works there."""
        cells = [cell for rows in self.state.tables for row in rows for cell in row]
        if not cells or self.chance.random() < 0.1:
            self.command(self.chance.choice(["table", "text-to-table"]))
            if self.front():
                self.focus(self.front())
                self.press("Return")
            return
        at = self.chance.choice(self.chance.choice(cells)) + self.chance.choice([0, 0, 0, 1, -1])
        self.page.binding.select(at, at)
        for _ in range(self.chance.choice([0, 0, 1, 2])):
            self.press("Shift+" + self.chance.choice(["Right", "Left", "Down", "Up"]))
        self.check()
        self.chance.choice([self.tab, self.erase, self.type, self.command, self.change_table, self.offer_data])()

    def tab(self):
        self.done |= {"tab", "accept"}
        self.press(self.chance.choice(["Tab", "Tab", "Shift+Tab"]))

    def change_table(self):
        self.command(self.chance.choice([*TABLE_COMMANDS, "cut", "copy", "paste"]))

    def offer_data(self):
        data, (plain, html) = QMimeData(), self.chance.choice(PASTED)
        data.setText(plain)
        if html:
            data.setHtml(html)
        QGuiApplication.clipboard().setMimeData(data)
        self.press("Ctrl+V")

    def point_of(self, position):
        view = self.page.view
        at = self.page.binding.to_view(min(max(0, position), len(self.state.text)))
        view.reveal(at)
        return view.cursorRect(view.cursor_over(at, at)).center()

    def click_at(self, point):
        self.events.append(f"click {point.toTuple()}")
        if self.page.view.inserts.proposal_at(point.toPointF()):
            self.done.add("accept")
        QTest.mouseClick(self.page.view.viewport(), LEFT, NONE, point)

    def click(self):
        viewport, inserts, luck = self.page.view.viewport(), self.page.view.inserts, self.chance.random()
        shown = [inserts.area(one)[0].center().toPoint() for one in inserts.shown if one.kind is not Kind.COMPLETION]
        point = self.point_of(self.chance.randint(0, len(self.state.text)))
        point = self.chance.choice(shown) if shown and self.chance.random() < 0.5 else point
        if luck < 0.25:
            self.events.append(f"menu {point.toTuple()}")
            self.done |= {"accept", "turn-guess"}
            reason = QContextMenuEvent.Reason.Mouse
            QApplication.sendEvent(viewport, QContextMenuEvent(reason, point, viewport.mapToGlobal(point)))
        elif luck < 0.45:
            self.click_at(point)
            QTest.mouseDClick(viewport, LEFT, NONE, point)
        elif luck < 0.75:
            self.click_at(point)
        else:
            self.done.add("accept")
            self.click_somewhere(self.window.centralWidget())

    def drag(self):
        if self.state.selection[1] - self.state.selection[0] < 2:
            self.select()
            self.check()
        viewport, copy = self.page.view.viewport(), self.chance.random() < 0.2
        held = self.point_of(sum(self.state.selection) // 2)
        if self.front() or self.page.view.inserts.proposal_at(held.toPointF()):
            return
        self.done.add("drag")
        QTest.mousePress(viewport, LEFT, NONE, held)
        target = self.chance.randint(0, len(self.state.text))
        self.events.append(f"drag {self.state.selection} to {target}, copy {copy}")
        end = self.point_of(target)
        QTest.mouseMove(viewport, end)
        QTest.mouseRelease(viewport, LEFT, Qt.KeyboardModifier.ControlModifier if copy else NONE, end)

    def close_dialogs(self):
        while front := self.front():
            front.close()
            QApplication.processEvents()

    def undo_everything(self):
        """And redoes it. At both ends, the file holds what the window does."""
        self.close_dialogs()
        self.settle()
        job, undone = self.page.job, 0
        last = job.document.segments.copy()
        while job.store.next_to_replay(backwards=True):
            self.window.run("undo")
            undone += 1
        assert job.document.segments == self.first_draft == self.stored()
        check_view(self.page, State.of(self.page))
        for _ in range(undone):
            self.window.run("redo")
        assert job.document.segments == last == self.stored()
        self.done = {"undo"}
        self.check()

    def stored(self):
        with closing(Store(self.job, read_only=True)) as store:
            return store.document().segments

    def leave(self):
        self.close_dialogs()
        self.answering.stop()
        self.window.close()
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        gc.collect()
