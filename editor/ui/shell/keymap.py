"""Which keys run which command: a preset, and the typist's changes to it."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from importlib.resources import files
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence

from editor.files import written_atomically
from editor.folders import config_folder
from editor.ui.key_names import shown, system, without
from editor.ui.shell.commands import COMMANDS, MAC_KEYS
from editor.ui.shell.taken_keys import taken
from lattice.base.errors import RedraftError
from lattice.base.textfile import read_text

FORMAT_VERSION = 1
PRESETS = ("Redraft", "oTranscribe")
_EDITING_KEYS = {"Return", "Enter", "Backspace", "Del", "Left", "Right", "Up", "Down", "Home", "End", "PgUp", "PgDown"}

Keys = dict[str, tuple[str, ...]]


@dataclass
class Keymap:
    preset: str = PRESETS[0]
    changes: Keys = field(default_factory=dict)

    @property
    def keys(self) -> Keys:
        """A key that the typist has given to a command is taken from whichever had it, also in a later release."""
        keys = _defaults()
        for layer in (_preset(self.preset), self.changes):
            given = {key for chosen in layer.values() for key in chosen}
            keys = {name: layer.get(name, tuple(k for k in own if k not in given)) for name, own in keys.items()}
        return keys

    def holder(self, key: str) -> str | None:
        return next((name for name, keys in self.keys.items() if _normal(key) in keys), None)

    def assign(self, name: str, key: str | None) -> None:
        """Makes it the command's only key, taking it from any other command."""
        keys = (checked(key),) if key else ()
        self.changes = {other: tuple(k for k in own if k not in keys) for other, own in self.changes.items()}
        self.changes[name] = keys

    def save(self) -> None:
        with written_atomically(_path()) as scratch:
            stored = {"format": FORMAT_VERSION, "preset": self.preset, "keys": self.changes}
            scratch.write_text(json.dumps(stored, indent=2), encoding="utf-8")


def checked(key: str) -> str:
    """The key's usual name. Raises if it is no key, or one that typing needs."""
    sequence = QKeySequence(key)
    if sequence.count() != 1 or not sequence.toString():
        raise RedraftError(f"“{key}” is not a key.")
    combination = sequence[0]  # type: ignore[index]
    held = without(combination.keyboardModifiers(), Qt.KeyboardModifier.ShiftModifier)
    prints = combination.key() < Qt.Key.Key_Escape
    if not held and (prints or QKeySequence(combination.key()).toString() in _EDITING_KEYS):
        raise RedraftError(f"{shown(key)} is needed for typing.")
    as_alt_gr = held == Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier
    if prints and as_alt_gr and system() != "macos":
        raise RedraftError(f"{shown(key)} types a character on keyboards with an AltGr key.")
    return sequence.toString()


def load_keymap() -> tuple[Keymap, str | None]:
    """The keymap, and a notice if it had to fall back to the default."""
    try:
        if not _path().exists():
            return Keymap(), None
        stored = json.loads(read_text(_path()))
        changes = {name: tuple(map(checked, keys)) for name, keys in stored["keys"].items() if name in COMMANDS}
        chosen = [key for keys in changes.values() for key in keys]
        if twice := {key for key in chosen if chosen.count(key) > 1}:
            raise RedraftError(f"{min(twice)} is given to two commands.")
        return Keymap(PRESETS[PRESETS.index(stored["preset"])], changes), None
    except (RedraftError, ValueError, TypeError, LookupError, AttributeError, RecursionError) as error:
        cause = str(error) if isinstance(error, RedraftError) else "It is damaged."
        return Keymap(), f"{_path()} cannot be used. {cause} The default keys are in use."


def _defaults() -> Keys:
    """On a Mac, a key that one command has there is no other's usual key."""
    given = {key for name in COMMANDS for key in _mac_keys(name)}
    return {
        name: _usable(*_mac_keys(name), *(key for key in command.keys if key not in given))
        for name, command in COMMANDS.items()
    }


def _preset(name: str) -> Keys:
    if name == PRESETS[0]:
        return {}
    stored = json.loads((files("resources") / "keymaps" / f"{name.lower()}.json").read_text(encoding="utf-8"))
    return {command: _usable(*keys, *_mac_keys(command)) for command, keys in stored.items()}


def _mac_keys(name: str) -> tuple[str, ...]:
    return MAC_KEYS.get(name, ()) if system() == "macos" else ()


def _usable(*keys: str) -> tuple[str, ...]:
    return tuple(key for key in dict.fromkeys(map(_normal, keys)) if not ((by := taken(key)) and by.is_certain))


def _normal(key: str) -> str:
    return QKeySequence(key).toString()


def _path() -> Path:
    return config_folder() / "keymap.json"
