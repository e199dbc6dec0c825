"""Whatever is open beside the draft, a printable key types at the caret and nowhere else."""

import string

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from tests.support.jobs import BILL, PULSE, sentence


def test_every_printable_key_closes_the_alternatives_and_types(typist):
    typist.start(BILL)
    for character in string.digits + "aZ .,/-":
        typist.select("bell")
        typist.do("Ctrl+L")
        assert typist.page.proposal_overlay.choices.isVisible()
        typist.type(character)
        assert typist.text == f"the {character} was red twice today"
        assert not typist.page.proposal_overlay.choices.isVisible()
        typist.do("Ctrl+Z")


def test_a_dose_typed_into_a_field_of_doses_is_not_taken_for_a_rows_number(typist):
    typist.start(sentence("give [[5|10|20]] mg"))
    typist.do("F2")
    assert typist.page.proposal_overlay.choices.isVisible()
    typist.type("2.5")
    assert typist.text == "give 2.5 mg"


def test_the_spoken_panel_restores_one_run_for_its_key_or_a_click(typist):
    typist.start(PULSE, profile="medical")
    typist.do("Ctrl+K", "Alt+9", "Alt+1")
    held = QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_1, Qt.KeyboardModifier.AltModifier, "1", autorep=True)
    QApplication.sendEvent(typist.view, held)
    assert (typist.text.count("period"), "9" in typist.text, "1" in typist.text) == (1, False, False)
    typist.page.spoken.linkActivated.emit("0")
    assert typist.text.count("period") == 2
