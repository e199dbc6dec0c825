"""Jobs with structure, written inline."""

import subprocess
from contextlib import closing

from editor.document.tokens import BREAK, Segment, Spoken, Token
from editor.exporters.formats import export
from editor.exporters.transcript import Options
from editor.store.store import Store
from tests.support.jobs import make_job, sentence

HOSTILE = "<script>alert(1)</script> ]]> --> & {{ title }} # *a* 'q\" مرحبا 😀"
DETAILS = {"title": "Review", "date": "2031-01-31", "author": "Dr Lee", "organisation": "Quay Clinic", "patient": "Ann"}


def words(text, *tags):
    return [Token(word, " ", tags=tags) for word in text.split()]


def line(text, *tags):
    return [Token(BREAK, tags=tags), *words(text)]


LETTER = [
    *line("Thank you for coming.", "speaker=Dr Lee"),
    *line("Medications", "heading"),
    *line("Aspirin", "item"),
    *words("daily", "bold"),
    *line("Insulin", "item"),
    *words("ten", "query=Ten or two?"),
    *line("Again", "item", "number=1"),
    *line("Fifth", "item", "number=5"),
    *line("", "speaker=Ann"),
    *words("Plan:", "heading"),
    *words("rest", "italic"),
]


def row(*cells, header=False):
    """A cell is its text, or its tokens."""
    tags = [("row", "heading") if header else ("row",), *[("cell",)] * len(cells)]
    filled = (words(cell) if isinstance(cell, str) else cell for cell in cells)
    return [token for cell, own in zip(filled, tags, strict=False) for token in (Token(BREAK, tags=own), *cell)]


OFFICE_LETTER = [
    *line("Dr Patel"),
    *line("12 Quay Street", "line"),
    *line("Results", "heading"),
    *line("Blood tests", "heading", "minor"),
    *row("Test", "Value", "Note", header=True),
    *row(words("HbA₁c", "lowered=4"), "58", [*words("high"), *line("repeat", "line")]),
    *row("Platelets", "", "250 × 10⁹/L"),
    *row("a|b <b>"),
    *line("Plan", "heading"),
    *line("Walk", "bullet"),
    *words("every day", "underline"),
    *line("No sugar", "bullet"),
    *line("Metformin", "item"),
    *line("with food", "line"),
    *line("Review on the", "item"),
    *words("2nd", "raised=1,2"),
    *line("I feel well.", "quotation"),
    *line("Truly.", "quotation"),
]
"""Everything that offices put in a document. `job_with` makes a job of it."""


def job_with(folder, tokens, start=0.0, audio=None, **facts):
    """Each word takes 0.3 s."""
    path = make_job(folder / "talk.redraft", sentence("word"), audio=audio, facts=facts)
    timed = []
    for token in tokens:
        if token.is_word:
            token = token._replace(spoken=(Spoken("word", start, start + 0.3),))
            start += 0.3
        timed.append(token)
    with closing(Store(path)) as store:
        store.record("type", "[]", {0: Segment(tuple(timed))})
    return path


def hostile_job(folder):
    text = HOSTILE + "\x01\x0b"
    tokens = [*line(text, f"speaker={text}"), *words("x", f"query={text}"), *line(text, "heading"), *line(text, "item")]
    details = dict.fromkeys([*DETAILS, "sitting", "patient_id", "birth_date"], text)
    return job_with(folder, [*tokens, *line("1. no list"), *line("---"), *line("End", "heading")], details=details)


def exported(job, name, **options):
    export(job, job.with_name(f"out.{name}"), options=Options(**options))
    return job.with_name(f"out.{name}")


def pdf_pages(path):
    """Each as its lines, with one blank between words."""
    pages = subprocess.check_output(["pdftotext", "-layout", path, "-"], encoding="utf-8").split("\f")[:-1]
    return [[" ".join(one.split()) for one in page.splitlines() if one.strip()] for page in pages]


def text_of(job, name, **options):
    return exported(job, name, **options).read_text("utf-8")
