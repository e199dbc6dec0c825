"""A debate between unnamed voices, and ways to name them."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from editor.document.source import Recording, Source, SourceSegment
from editor.job.creating import create_job
from editor.ui.text.text_styler import speaker
from tests.support.jobs import sentence
from tests.support.lattices import lattice_from

TURNS = {"order order": "Speaker 1", "i rise": "Speaker 2", "sit down": "Speaker 1", "thank you": "Speaker 2"}


@pytest.fixture
def debate(typist, tmp_path):
    segments = [
        SourceSegment(f"s{at}", "talk", 3.0 * at, 2.0, lattice_from(sentence(words)), speaker=who)
        for at, (words, who) in enumerate(TURNS.items())
    ]
    create_job(tmp_path / "a.redraft", Source("talk", [Recording("talk", None)], segments), profile=None)
    typist.open(tmp_path / "a.redraft")
    return typist


def speakers(typist):
    document = typist.view.document()
    return [speaker(document.findBlockByNumber(number)) for number in range(document.blockCount())]


def label_of(typist, word):
    start = typist.view.document().findBlock(typist.text.index(word)).position()
    line = typist.view.cursorRect(typist.view.cursor_over(start, start))
    return line.topLeft() + QPoint(12, -12)


def click_label(typist, word):
    QTest.mouseClick(typist.view.viewport(), Qt.MouseButton.LeftButton, pos=label_of(typist, word))


def answer(typist, text, *keys_first):
    typist.dialog()
    typist.press(*keys_first)
    typist.type(text + "\n")
    typist.back()
