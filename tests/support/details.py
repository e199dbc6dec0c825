"""A job's details in the window, and how a typed date is read."""

from datetime import date

from PySide6.QtCore import QLocale

from editor.ui.dialogs.dates import read_date
from tests.support.jobs import make_job, sentence

PATIENT = {"patient", "patient_id", "birth_date"}


def begin(typist, name, profile):
    return typist.open(make_job(typist.folder / f"{name}.redraft", sentence("thank you"), profile=profile))


def details(typist):
    typist.press("Ctrl+Shift+I")
    return typist.dialog()


def hidden(dialog):
    return {name for name, field in dialog.fields.items() if not field.isVisible()}


def offered_speakers(typist):
    typist.press("Ctrl+T")
    rows = typist.dialog().list
    names = [rows.topLevelItem(row).text(0) for row in range(rows.topLevelItemCount())]
    typist.press("Esc")
    typist.back()
    return names


TODAY = date(2031, 6, 15)
APRIL_3, MARCH_4 = date(2031, 4, 3), date(2031, 3, 4)


def read_typed(typed, locale="en_GB", **options):
    return tuple(read_date(typed, QLocale(locale), TODAY, **options))
