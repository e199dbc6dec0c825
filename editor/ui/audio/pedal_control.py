"""Runs commands from foot pedals, whether they report their state or send keys."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QKeyCombination, QObject, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QWidget

from editor.pedals.switches import (
    HOLD,
    KNOWN_MODELS,
    Bits,
    Key,
    Switch,
    from_stored,
    models_of,
    released_bits,
    to_stored,
    with_known,
)
from editor.pedals.usb import Backend, Device
from editor.pedals.watchers import Watcher
from editor.pedals.watching import News, Refused, Report
from editor.settings import Settings
from editor.ui.audio.pedal_dialog import PedalDialog
from editor.ui.key_names import without
from editor.ui.shell.commands import COMMANDS
from editor.ui.timers import single_shot

_AFTER_START_MS = 1000
_KEY_EVENTS = (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress, QEvent.Type.KeyRelease)
_NEVER_LEARNED = frozenset(
    getattr(Qt.Key, f"Key_{name}")
    for name in ("Escape", "Tab", "Backtab", "Return", "Enter", "Shift", "Control", "Alt", "AltGr", "Meta", "unknown")
)
"""The dialog's own keys, and those that only modify others."""


class PedalControl(QObject):
    said = Signal(str)
    settings_changed = Signal()
    _news = Signal(object)

    def __init__(
        self,
        window: QWidget,
        settings: Settings,
        run: Callable[[str], None],
        backend: Callable[[], Backend] | None = None,
    ) -> None:
        super().__init__(window)
        self._window, self._settings, self._run = window, settings, run
        # With no screen there is no typist, and real devices are left alone.
        self._backend, self._watches = backend, backend is not None or QGuiApplication.platformName() != "offscreen"
        self._learned, self._intact = from_stored(settings.pedals, {HOLD, *COMMANDS})
        self._layout = with_known(self._learned)
        self.dialog: PedalDialog | None = None
        self._watcher: Watcher | None = None
        self._reports: dict[Device, bytes] = {}
        self._keys_down: dict[int, Key] = {}
        self._down: set[Switch] = set()
        self._holding = self._closed = False
        self._told: set[str] = set()
        self._news.connect(self._on_news, Qt.ConnectionType.QueuedConnection)
        self._starting = single_shot(self, _AFTER_START_MS, self._start)
        self._starting.start()
        self._filter_keys()

    def set_up(self) -> None:
        if self.dialog is None:
            self.dialog = PedalDialog(self._window, self._learned)
            self.dialog.finished.connect(partial(self._end_set_up, self.dialog))
            self._watch()
            self.dialog.open()

    def close(self) -> None:
        self._closed = True
        self._watch()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind in _KEY_EVENTS and isinstance(event, QKeyEvent) and self._take_key(event):
            event.accept()  # An accepted ShortcutOverride keeps the key from the menus too.
            return True
        if kind == QEvent.Type.ApplicationDeactivate:  # The release would go to another program.
            self._keys_down.clear()
            self._act()
        return False

    def _start(self) -> None:
        if not self._intact:
            self.said.emit("Some of the pedal's settings are damaged. Set the pedal up again.")
        self._watch()

    def _watch(self) -> None:
        """Other devices are opened only during set-up."""
        self._starting.stop()
        if self._watcher:
            self._watcher.close()
        self._watcher = None
        if self._watches and not self._closed:
            self._watcher = Watcher(self._backend, None if self.dialog else models_of(self._layout), self._news.emit)
        self._keys_down.clear()
        self._filter_keys()

    def _filter_keys(self) -> None:
        """A filter on the application sees every event, so it is there only while it has work."""
        application = QApplication.instance()
        assert application is not None
        application.removeEventFilter(self)
        if not self._closed and (self.dialog or any(isinstance(switch, Key) for switch in self._layout)):
            application.installEventFilter(self)

    def _end_set_up(self, dialog: PedalDialog, accepted: int) -> None:
        self.dialog = None
        if accepted:
            self._learned = dialog.chosen
            self._layout, self._settings.pedals = with_known(self._learned), to_stored(self._learned)
            self.settings_changed.emit()
        self._watch()

    def _take_key(self, event: QKeyEvent) -> bool:
        # A held pedal is known by its key alone, because typing meanwhile adds Shift to its repeats.
        if event.key() in self._keys_down:
            if event.type() == QEvent.Type.KeyRelease and not event.isAutoRepeat():
                key = self._keys_down.pop(event.key())
                if self.dialog:
                    self.dialog.learn(key)
                self._act()
            return True
        if event.type() == QEvent.Type.KeyRelease or not event.key() or event.key() in _NEVER_LEARNED:
            return False
        modifiers = without(event.modifiers(), Qt.KeyboardModifier.KeypadModifier)
        key = Key(QKeySequence(QKeyCombination.fromCombined(event.key() | modifiers.value)).toString())
        if not (self.dialog.awaited is not None if self.dialog else key in self._layout):
            return False
        if event.type() == QEvent.Type.KeyPress and not event.isAutoRepeat():
            self._keys_down[event.key()] = key
            self._act()
        return True

    def _on_news(self, news: News) -> None:
        if self._closed:
            return
        if isinstance(news, Report):
            before, self._reports[news.device] = self._reports.get(news.device, b""), news.content
            if self.dialog and (bits := released_bits(news.device.model, before, news.content)):
                self.dialog.learn(bits)
            self._act()
        elif self.dialog:
            self.dialog.remark.setText(
                f"“{news.device.title}” cannot be opened. If that is the pedal, Redraft needs permission. {news.remedy}"
                if isinstance(news, Refused) and news.device.model not in KNOWN_MODELS
                else news.message
            )
        else:
            # Whoever has no pedal need not hear that hidapi is missing.
            has_pedal = self._reports or models_of(self._learned)
            matters = news.device.model in models_of(self._layout) if isinstance(news, Refused) else has_pedal
            if matters and news.message not in self._told:
                self._told.add(news.message)
                self.said.emit(news.message)

    def _act(self) -> None:
        down: set[Switch] = {key for key in self._keys_down.values() if key in self._layout}
        for device, report in self._reports.items():
            down |= {s for s in self._layout if isinstance(s, Bits) and s.model == device.model and s.down_in(report)}
        pressed, self._down = down - self._down, down
        usable = self.dialog is None and QApplication.activeModalWidget() is None
        commands = [command for switch, command in self._layout.items() if switch in pressed and usable]
        if self._holding and not any(self._layout[switch] == HOLD for switch in down):
            self._holding = False
            self._run("hold-stop")
        for command in commands:
            self._holding |= command == HOLD
            self._run("hold-start" if command == HOLD else command)
