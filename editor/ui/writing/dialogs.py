"""The dialogs of the writing aids, which work with no job open."""

from PySide6.QtWidgets import QDialog, QWidget

from editor.settings import Settings


def edit_abbreviations(parent: QWidget) -> QDialog:
    return QDialog(parent)


def choose_dictionary(parent: QWidget, settings: Settings) -> QDialog:
    return QDialog(parent)
