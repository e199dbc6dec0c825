"""The document's two layers: written tokens, each owning the spoken words that it stands for."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from lattice.base.damage import INVISIBLE, with_damage_shown
from models.rescoring.hypothesis import Refusal
from models.text import drafted

BREAK = "\n"
INAUDIBLE = "[inaudible]"

# Tags, which are stored in job files. Those with a value are written `name=value`.
HEADING = "heading"
"""On a word, or on a break for its whole paragraph."""
BOLD, ITALIC, UNDERLINE = "bold", "italic", "underline"
RAISED, LOWERED = "raised", "lowered"
"""With the places of a word's letters that are so, as in `lowered=4,5`. Digits and signs are Unicode's own ⁹ and ₂."""
MARKED = drafted.MARKED
"""The software has guessed here. The other tags of a guess are in `models/text/drafted.py`."""
SIZE = "size"
"""On a guess's first token: how many it has. That shows when an edit has cut into it."""
REST = "rest"
"""On spoken words that end the written word before them, which began in an earlier segment."""
QUERY = "query"
"""With the typist's question to the author."""
CHECKED = "checked"
"""The typist has settled an open point here."""
MOVED = "moved"
"""With the link of a word that was spoken elsewhere, as JSON: that segment's index, and the spoken words."""
CUT = "cut"
"""On spoken words whose written ones were cut out, and may stand elsewhere."""
ITEM, NUMBER, SPEAKER = "item", "number", "speaker"
"""On a break."""
MINOR = "minor"
"""On a break, beside HEADING: the second level."""
BULLET, QUOTATION = "bullet", "quotation"
"""On a break."""
LINE = "line"
"""On a break that starts a new line of the same paragraph or cell."""
ROW, CELL = "row", "cell"
"""On a break that starts a row's first cell, or its next one. Rows that follow each other are one table."""
LOOKS = (HEADING, BOLD, ITALIC, UNDERLINE)
STYLES = (HEADING, MINOR, ITEM, NUMBER, BULLET, QUOTATION)
"""What makes a paragraph other than plain."""


class Spoken(NamedTuple):
    word: str
    start: float
    """Seconds from the start of the recording."""
    end: float
    confidence: float = 1.0
    """The recogniser's, before anything was corrected."""


class Token(NamedTuple):
    text: str
    """A word with its punctuation, BREAK at the start of a paragraph, or "" for spoken words left out."""
    space: str = ""
    """The blanks that follow it."""
    spoken: tuple[Spoken, ...] = ()
    touched: bool = False
    """The typist wrote or accepted it, so no proposal may change it."""
    tags: tuple[str, ...] = ()

    @property
    def is_word(self) -> bool:
        return self.text not in ("", BREAK)

    @property
    def link(self) -> tuple[int, tuple[Spoken, ...]] | None:
        """For a moved word, the segment in which it was spoken, and how."""
        stored = self.value(MOVED) if self.tags and not self.spoken else None
        return _link(stored) if stored else None

    @property
    def said(self) -> tuple[Spoken, ...]:
        """The spoken words that it stands for, also after a move."""
        return link[1] if (link := self.link) else self.spoken

    def moved_from(self, home: int, said: Iterable[Spoken]) -> Token:
        link = json.dumps([home, list(said)], ensure_ascii=False, separators=(",", ":"))
        return self._replace(spoken=()).with_value(MOVED, link)

    def value(self, name: str) -> str | None:
        return next((tag.partition("=")[2] for tag in self.tags if tag.partition("=")[0] == name), None)

    def with_value(self, name: str, value: str | None) -> Token:
        """None takes the tag off, and "" sets one that has no value."""
        others = tuple(tag for tag in self.tags if tag.partition("=")[0] != name)
        return self._replace(tags=others if value is None else (*others, f"{name}={value}" if value else name))


class Segment(NamedTuple):
    """What the typist has made of one lattice's stretch of audio. Never changed in place."""

    tokens: tuple[Token, ...] = ()
    settled: int = 0
    """How many spoken words stand before the end of the latest fix."""
    confirmed: bool = False
    refusals: tuple[Refusal, ...] = ()

    @property
    def text(self) -> str:
        return "".join(token.text + token.space for token in self.tokens)

    @property
    def words(self) -> list[str]:
        return [token.text for token in self.tokens if token.is_word]

    @property
    def word_places(self) -> list[int]:
        """For each written word, its index among the tokens."""
        return [place for place, token in enumerate(self.tokens) if token.is_word]

    @property
    def spoken(self) -> list[Spoken]:
        return spoken_words(self.tokens)


class Placement(NamedTuple):
    """Where a segment lies in the audio."""

    id: str
    recording: int
    start: float
    end: float
    speaker: str = ""


def spoken_words(tokens: Iterable[Token]) -> list[Spoken]:
    return [word for token in tokens for word in token.spoken]


def said_words(tokens: Iterable[Token]) -> list[Spoken]:
    return [word for token in tokens for word in token.said]


def home_of(token: Token, index: int, placements: Sequence[Placement]) -> int:
    """The segment in which a token of segment `index` was spoken."""
    return link[0] if (link := token.link) and link[0] < len(placements) else index


@lru_cache(maxsize=1 << 16)
def _link(stored: str) -> tuple[int, tuple[Spoken, ...]] | None:
    """One that makes no sense counts as none."""
    try:
        home, words = json.loads(stored)
        said = tuple(Spoken(str(word), float(start), float(end), float(sure)) for word, start, end, sure in words)
    except (ValueError, TypeError, OverflowError, RecursionError):
        return None
    timed = all(0 <= word.start <= word.end < math.inf for word in said)
    return (home, said) if said and timed and type(home) is int and home >= 0 else None


def running_text(words: Iterable[Token]) -> str:
    """With one blank wherever they have any between them."""
    return "".join(word.text + word.space[:1] for word in words if word.text).removesuffix(" ")


def queries_of(tokens: Iterable[Token]) -> str | None:
    """As one, for a word that takes these words' place."""
    asked = dict.fromkeys(query for token in tokens if token.tags and (query := token.value(QUERY)) is not None)
    return "; ".join(filter(None, asked)) if asked else None


def taking_queries(new: Sequence[Token], old: Iterable[Token]) -> list[Token]:
    """Only the typist settles a query, so the last of the words put in the place of others takes theirs."""
    last = max((place for place, token in enumerate(new) if token.is_word), default=None)
    return [token.with_value(QUERY, queries_of(old)) if place == last else token for place, token in enumerate(new)]


def spoken_starts(tokens: Iterable[Token]) -> list[int]:
    """How many spoken words stand before each token, and last how many there are."""
    return list(accumulate((len(token.spoken) for token in tokens), initial=0))


def shared_looks(tokens: Iterable[Token]) -> tuple[str, ...]:
    """The looks that all these words have, which words put in their place take over."""
    words = [token for token in tokens if token.is_word]
    return tuple(tag for tag in LOOKS if words and all(tag in word.tags for word in words))


def with_spoken(tokens: Sequence[Token], spoken: Iterable[Spoken]) -> tuple[Token, ...]:
    """The tokens, each with as many spoken words as before, taken in order from `spoken`."""
    supply = iter(spoken)
    return tuple(token._replace(spoken=tuple(next(supply) for _ in token.spoken)) for token in tokens)


_LINE_ENDS = re.compile("\r\n|[\r\v\f\u2028\u2029]")
_INVISIBLE = re.compile(INVISIBLE)
_OVERRIDES = re.compile("[\u202a-\u202e\u2066-\u2069]")
_MARKS_IN_NUMBER = re.compile(r"(?<=\d)[\u200e\u200f\u061c]*+[-.,:/٫٬]?[\u200e\u200f\u061c]*+(?=\d)")
_ODD_BLANKS = re.compile(r"[^\S \n]")
_PIECE = re.compile(r"(\n|[^ \n]+)( *)")


def clean(text: str) -> str:
    """Text as a document holds it: one kind of blank, one kind of line end, no control characters."""
    text = with_damage_shown(without_overrides(text))
    return _ODD_BLANKS.sub(" ", _INVISIBLE.sub("", _LINE_ENDS.sub(BREAK, text)))


def without_overrides(text: str) -> str:
    """With overrides, embeddings, isolates or a direction mark inside it, "15 mg" can be made to read "51 mg"."""
    if text.isascii():
        return text
    text = _OVERRIDES.sub("", text)
    if "\u200e" in text or "\u200f" in text or "\u061c" in text:
        return _MARKS_IN_NUMBER.sub(lambda found: found[0].strip("\u200e\u200f\u061c"), text)
    return text


def tokenise(text: str) -> list[Token]:
    """Clean text that starts with a word or a break, as tokens with no spoken words yet."""
    return [Token(word, space) for word, space in _PIECE.findall(text)]
