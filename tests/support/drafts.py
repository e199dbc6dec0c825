"""Drafts with guesses, written by hand."""

from contextlib import closing
from itertools import accumulate
from types import SimpleNamespace
from unittest.mock import patch

from editor.document.source import Recording, Source, SourceSegment
from editor.job.creating import create_job
from editor.store.store import Store
from models.draft.stream import Drafted, Heard

WORD_SECONDS = 0.5


def word(text, said, *tags):
    """A written word with the spoken words that it stands for. One with neither text nor tags is left out for sure."""
    return [(text, said.split(), tags)]


def plain(text):
    return [(one, [one.lower().strip(".,:()")], ()) for one in text.split()]


def paragraph(*tags):
    return word("\n", "", *tags)


def guessed(kind, other, *words, tags=()):
    """Each of the words is (text, said)."""
    own = [(f"guess={kind}", f"other={other}"), *[("continued",)] * (len(words) - 1)]
    return [(text, said.split(), ("marked", *tags, *more)) for (text, said), more in zip(words, own, strict=True)]


def left_out(kind, other, *tags, said=None):
    first, *rest = (said or other).split()
    return word("", first, "left-out", f"guess={kind}", f"other={other}", *tags) + [
        ("", [one], ("left-out", "continued")) for one in rest
    ]


def drafted_job(path, *parts, cuts=(), doubtful=(), confidence=0.95, audio=None):
    """A medical job whose profile drafts these words. Segments start at the spoken words numbered in `cuts`."""
    words = [one for part in parts for one in part]
    starts = accumulate((len(said) for _, said, _ in words), initial=0)
    draft = [
        Drafted(t, at, at + len(said), tags) for (t, said, tags), at in zip(words, starts, strict=False) if t or tags
    ]
    heard = [
        Heard(one, at * WORD_SECONDS, (at + 1) * WORD_SECONDS, 0.4 if one in doubtful else confidence)
        for at, one in enumerate(one for _, said, _ in words for one in said)
    ]
    segments = [
        SourceSegment(f"s{number}", "talk", a * WORD_SECONDS, (b - a) * WORD_SECONDS, None, words=heard[a:b])
        for number, (a, b) in enumerate(zip((0, *cuts), (*cuts, len(heard)), strict=True), 1)
    ]
    with patch("editor.job.creating.load_profile", lambda _: SimpleNamespace(draft=lambda *_, **__: draft)):
        create_job(path, Source("Talk", [Recording("talk", audio)], segments), profile="medical")
    return path


def stored_document(path):
    with closing(Store(path, read_only=True)) as store:
        return store.document()


DOSE = guessed("number", "two 50", ("250", "two fifty"))
AMOXICILLIN = guessed("number", "503", ("500", "five hundred"), ("three", "three"))
PREAMBLE = left_out(
    "preamble",
    "This is Dr. Chen dictating a note on Paul Brown, number 817328",
    *("patient=Paul Brown", "patient_id=817328", "author=Dr. Chen"),
    said="this is doctor chen dictating a note on paul brown number eight one seven three two eight",
)
