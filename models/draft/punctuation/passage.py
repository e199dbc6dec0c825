"""A document as the punctuator sees it, and how to make one to learn from."""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields

from rapidfuzz.distance import Levenshtein

from models.draft.punctuation.labels import ends_sentence, key, mark_number
from models.draft.stream import Heard
from models.text import tokens as kinds


@dataclass(frozen=True)
class Passage:
    """Parallel lists, one entry for each word. All but the words are optional."""

    words: Sequence[str]
    """Spoken forms in lower case."""
    starts: Sequence[float | None] | None = None
    ends: Sequence[float | None] | None = None
    confidences: Sequence[float] | None = None
    sounds: Sequence[str | None] | None = None
    """The recogniser's label for a breath, noise or hesitation after the word."""
    fixed: Sequence[str | None] | None = None
    """The mark after the word where that is settled already: "" for none, None where it is to be chosen."""
    breaks: Sequence[bool] | None = None
    """Whether a paragraph, heading or list item begins after the word. The mark before it is still chosen."""
    marks: Sequence[str] | None = None
    """To learn from: the true mark after the word, "-" for a joining hyphen."""
    written: Sequence[str | None] | None = None
    """To learn from: the word in its true case; None where it was misheard."""

    def __post_init__(self) -> None:
        for field in fields(self):
            values = getattr(self, field.name)
            if values is not None and len(values) != len(self.words):
                raise ValueError(f"A passage of {len(self.words)} words has {len(values)} {field.name}")

    @property
    def is_timed(self) -> bool:
        return any(self.starts or ())

    def openings(self, marks: Sequence[str]) -> Iterator[bool]:
        """Whether each word begins a sentence, given the marks."""
        opens = True
        for place, mark in enumerate(marks):
            yield opens
            opens = ends_sentence(mark) or (self.breaks is not None and self.breaks[place])


def text_passage(tokens: Sequence[str]) -> Passage:
    """A passage to learn from, out of a finished document's tokens."""
    written: list[str] = []
    marks: list[str] = []
    breaks: list[bool] = []
    for token in tokens:
        if kinds.is_word(token):
            written.append(sys.intern(token))
            marks.append("")
            breaks.append(False)
        elif not written:
            continue
        elif kinds.is_hyphen(token):
            marks[-1] = "-"
        elif kinds.is_break(token) or kinds.is_heading(token):
            breaks[-1] = True
        elif token not in kinds.DASHES and mark_number(token) and not ends_sentence(marks[-1]):
            marks[-1] = token
    return Passage([sys.intern(word.lower()) for word in written], breaks=breaks, marks=marks, written=written)


def heard_passage(heard: Sequence[Heard], tokens: Sequence[str]) -> Passage:
    """A passage to learn from, out of a recogniser's words and the tokens of the document that was made of them.

    `heard` holds bare words, and labels for sounds in angle or square brackets.
    """
    spoken, final = spoken_passage(heard), text_passage(tokens)
    assert final.marks is not None and final.written is not None and final.breaks is not None
    marks, breaks = [""] * len(spoken.words), [False] * len(spoken.words)
    written: list[str | None] = [None] * len(spoken.words)
    for edit in Levenshtein.opcodes([*map(key, spoken.words)], [*map(key, final.words)]):
        for source in range(edit.dest_start, edit.dest_end):
            # What follows a word that went unheard falls to the heard word before it.
            place = min(edit.src_start + source - edit.dest_start, edit.src_end - 1)
            if place < 0:
                continue
            mark = final.marks[source]
            if edit.tag == "equal":
                written[place] = final.written[source]
            if edit.tag != "insert" or ends_sentence(mark) or (mark != "-" and not marks[place]):
                marks[place] = mark
            breaks[place] |= final.breaks[source]
    return Passage(
        spoken.words, spoken.starts, spoken.ends, spoken.confidences, spoken.sounds, None, breaks, marks, written
    )


def spoken_passage(heard: Sequence[Heard]) -> Passage:
    """A passage to punctuate. Labels for sounds, in angle or square brackets, are noted on the word before."""
    words: list[Heard] = []
    sounds: list[str | None] = []
    for each in heard:
        if not each.word.startswith(("<", "[")):
            words.append(each)
            sounds.append(None)
        elif sounds:
            sounds[-1] = each.word
    starts, ends = [each.start for each in words], [each.end for each in words]
    return Passage([each.word.lower() for each in words], starts, ends, [each.confidence for each in words], sounds)
