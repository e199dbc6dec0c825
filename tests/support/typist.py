"""Drives the real window as a typist would."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QMenu

from editor.ui.text.inserts import Kind
from tests.support.jobs import make_job

PATIENCE_MS = 30_000


class Typist:
    def __init__(self, qtbot, window, folder):
        self.qtbot, self.window, self.folder = qtbot, window, folder
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()

    @property
    def page(self):
        return self.window.page

    @property
    def view(self):
        return self.page.view

    @property
    def text(self):
        return self.view.toPlainText()

    @property
    def offers(self):
        shown = (insert for insert in self.view.inserts.shown if insert.kind is not Kind.LEFT_OUT)
        return [(insert.anchor.selectedText(), insert.text) for insert in shown]

    @property
    def greyed(self):
        inline = [insert for insert in self.view.inserts.shown if insert.kind is Kind.LEFT_OUT]
        return [one.text for one in sorted([*inline, *self.view.shelves.shown], key=lambda one: one.anchor.position())]

    @property
    def rows(self):
        """The queue as it is shown, each row by its columns' titles."""
        model = self.window.start.table.model()
        titles = [model.headerData(at, Qt.Orientation.Horizontal) for at in range(model.columnCount())]
        return [{t: model.index(row, at).data() for at, t in enumerate(titles)} for row in range(model.rowCount())]

    def start(self, *lattices, **options):
        return self.open(make_job(self.folder / "talk.redraft", *lattices, **options))

    def open(self, path):
        self.window.open_path(path)
        self.wait()
        return path

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)

    def wait(self):
        """Until what was typed is stored and the background work is done."""
        parts = self.window.worker, self.window.tasks.worker, self.window.queue
        self.until(
            lambda: (
                not any(part.busy for part in parts)
                and (not self.page or (self.page.binding.quiet and not self.page.worker.busy))
            )
        )

    def hurry(self):
        """`wait`, without waiting for the pause after typing."""
        self.page.binding.flush()
        self.page.proposal_overlay.refresh()
        while self.page.worker.busy:
            QApplication.processEvents()

    def dialog(self):
        self.until(QApplication.activeModalWidget)
        dialog = QApplication.activeModalWidget()
        dialog.activateWindow()
        self.until(dialog.isActiveWindow)
        return dialog

    def labels(self):
        return [label.text() for label in self.dialog().findChildren(QLabel)]

    def back(self):
        """To the window, as a window manager would go once a dialog has closed."""
        self.window.activateWindow()
        self.until(self.window.isActiveWindow)
        self.wait()

    def press(self, *keys):
        for key in keys:
            combination = QKeySequence(key)[0]
            target = QApplication.focusWidget() or self.window
            QTest.keyClick(target, combination.key(), combination.keyboardModifiers())

    def do(self, *keys):
        for key in keys:
            self.press(key)
            self.wait()

    def type(self, text):
        target = QApplication.focusWidget()
        for character in text:
            if character == "\n":
                self.press("Return")
            elif character.isascii():
                QTest.keyClicks(target, character)
            else:
                QApplication.sendEvent(
                    target, QKeyEvent(QEvent.Type.KeyPress, 0, Qt.KeyboardModifier.NoModifier, character)
                )

    def select(self, text):
        found = self.view.document().find(text, 0)
        assert not found.isNull()
        self.view.setTextCursor(found)

    def fix(self, old, new):
        self.select(old)
        self.type(new)
        self.wait()


def menu_of(action):
    """Older releases of PySide delete the menu that `QAction.menu` returns."""
    menus = (widget for widget in QApplication.allWidgets() if isinstance(widget, QMenu))
    return next((menu for menu in menus if menu.menuAction() is action), None)


def pill(typist, text):
    insert = next(one for one in typist.view.inserts.shown if one.text == text)
    return typist.view.inserts.area(insert)[0].center().toPoint()
