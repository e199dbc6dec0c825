"""Jobs to cut and paste in, and ways to see what has moved."""

import pytest
from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication

from editor.document.edits.structure import speaker_at
from editor.document.navigation import moment_at
from editor.document.paragraphs import paragraphs_of
from editor.exporters.formats import export
from editor.exporters.transcript import Options
from lattice.base.progress import no_progress
from tests.support.jobs import sentence


def between(typist, first, following=None):
    """Selects from one text up to another, or to the end."""
    text = typist.text
    start = text.index(first)
    typist.page.binding.select(start, text.index(following, start) if following else len(text))


def put_caret(typist, before):
    typist.page.binding.select(*[typist.text.index(before)] * 2)


def token(typist, word):
    document = typist.page.job.document
    index, place = document.word_at(document.text.index(word))
    return document.segments[index].tokens[place]


def moment(typist, word):
    return moment_at(typist.page.job.document, typist.text.index(word))


def layout(typist):
    document = typist.page.job.document
    paragraphs = paragraphs_of(document.segments)
    return [(speaker_at(document, document.text.index(p.text)), p.number, p.text) for p in paragraphs]


def ask(typist, word, question):
    put_caret(typist, word)
    typist.press("Ctrl+4")
    typist.dialog()
    typist.type(question + "\n")
    typist.back()


def exported(typist, kind):
    path = typist.folder / f"out.{kind}"
    export(typist.page.job.path, path, kind, Options(), no_progress)
    return path.read_text(encoding="utf-8")


def paste_html(typist, html, plain):
    data = QMimeData()
    data.setHtml(html)
    data.setText(plain)
    QGuiApplication.clipboard().setMimeData(data)
    typist.do("Ctrl+V")


@pytest.fixture
def medical(typist):
    typist.window.open_demo("medical")
    typist.wait()
    return typist


@pytest.fixture
def debate(typist):
    """Ann has two paragraphs and Bob has two."""
    typist.start(*map(sentence, ["alpha one", "beta two", "gamma three", "delta four"]))
    for word, name in (("alpha", "Ann"), ("gamma", "Bob")):
        put_caret(typist, word)
        typist.press("Ctrl+T")
        typist.dialog()
        typist.type(name + "\n")
        typist.back()
    assert [row[0] for row in layout(typist)] == ["Ann", "Ann", "Bob", "Bob"]
    return typist
