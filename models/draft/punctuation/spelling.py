"""Which embedding rows stand for a word: one of its own if it is known, and shared ones for pieces of it."""

import zlib
from collections.abc import Mapping, Sequence

import numpy as np

from lattice.base.arrays import Ints

SHARED_ROWS = 12_288
"""Row 0 stands for the edge of a document or paragraph, and pieces are hashed to the rest. Words' own rows follow."""
EDGE = ""
_PLACES = 7


def embedding_rows(words: Sequence[str], known: Mapping[str, int]) -> Ints:
    """For each word its own row, then those of its pieces; -1 for none."""
    rows = np.full((len(words), _PLACES), -1, np.int32)
    for row, word in zip(rows, words, strict=True):
        if word == EDGE:
            row[1] = 0
            continue
        if word in known:
            row[0] = SHARED_ROWS + known[word]
        framed = f"<{word}>"
        pieces = (framed[-3:], framed[-4:], framed[-5:], framed[:4], framed[:6], _shape(word))
        for place, piece in enumerate(pieces, 1):
            row[place] = 1 + zlib.crc32(f"{place}{piece}".encode(errors="replace")) % (SHARED_ROWS - 1)
    return rows


def _shape(word: str) -> str:
    """Tells figures and short unpronounceable abbreviations from ordinary words."""
    if any(map(str.isdigit, word)):
        return "".join("0" if letter.isdigit() else "a" for letter in word[:5])
    return "".join("a" if letter in "aeiouy" else "b" for letter in word) if len(word) < 6 else str(min(len(word), 14))
