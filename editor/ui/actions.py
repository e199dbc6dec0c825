"""Makes the table of commands into menus and keys."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QMainWindow

from editor.settings import Settings
from editor.ui.commands import COMMANDS, MENUS


class Actions:
    def __init__(self, window: QMainWindow, run: Callable[[str], None]) -> None:
        self.by_id: dict[str, QAction] = {}
        self._by_key: dict[int, str] = {}
        for title, groups in MENUS.items():
            menu = window.menuBar().addMenu(title)
            for group in groups:
                menu.addSeparator()
                for command in group:
                    action = self.by_id[command.id] = menu.addAction(command.title)
                    action.triggered.connect(partial(_trigger, run, command.id))
        self.bind({name: command.keys for name, command in COMMANDS.items()})

    def bind(self, keymap: dict[str, tuple[str, ...]]) -> None:
        self._by_key = {}
        for name, keys in keymap.items():
            sequences = [QKeySequence(key) for key in keys]
            self.by_id[name].setShortcuts(sequences)
            self._by_key.update({sequence[0].toCombined(): name for sequence in sequences})  # type: ignore[index]

    def command_for(self, event: QKeyEvent) -> str | None:
        return self._by_key.get(event.key() | (event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier).value)

    def key_name(self, name: str) -> str:
        return self.by_id[name].shortcut().toString(QKeySequence.SequenceFormat.NativeText)

    def show_state(self, settings: Settings, *, job_open: bool) -> None:
        for name, action in self.by_id.items():
            action.setEnabled(job_open or not COMMANDS[name].needs_job)
            setting, _, choice = name.partition("=")
            if hasattr(settings, setting):
                value = getattr(settings, setting)
                action.setCheckable(True)
                action.setChecked(value == choice if choice else bool(value))


def _trigger(run: Callable[[str], None], name: str, checked: bool = False) -> None:
    run(name)
