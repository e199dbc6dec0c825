"""The dialogs of the writing aids, which work with no job open."""

from PySide6.QtWidgets import QDialog, QWidget

from editor.settings import Settings
from editor.ui.writing.abbreviations_dialog import AbbreviationsDialog
from editor.ui.writing.dictionary_dialog import DictionaryDialog


def edit_abbreviations(parent: QWidget) -> QDialog:
    """Saves the list when accepted."""
    return AbbreviationsDialog(parent)


def choose_dictionary(parent: QWidget, settings: Settings) -> QDialog:
    """When accepted, saves the personal list and changes `settings`, which the caller saves."""
    return DictionaryDialog(parent, settings)
