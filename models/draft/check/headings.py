"""Whether a heading says what the words that announced it said."""

from collections.abc import Sequence

from models.draft.check.accounts import atoms
from models.text.language import Language

_STEM = 3
_SMALL_WORDS = ("of", "and", "the")
_LONG_WORD = 8
"""From this length on, a word's last two letters may be an ending."""


def says_the_same(said: Sequence[str], heading: Sequence[str], language: Language) -> bool:
    """It may spell out initials and short forms, and leave out the verb of "lungs are"."""
    ours, theirs = ([atom for word in side for atom in atoms(word) if atom.isalnum()] for side in (said, heading))
    linking = language.lists["linking"]
    letters = "".join(word for word in ours if len(word) == 1 or word not in linking)
    initials = ("".join(word[0] for word in theirs if word not in skipped) for skipped in ((), _SMALL_WORDS))
    if letters and letters in ("".join(theirs), *initials):
        return True
    kept = all(word in linking or any(_is_form_of(word, other) for other in theirs) for word in ours)
    added = (other for other in theirs if not any(_is_form_of(word, other) for word in ours))
    return kept and any(word not in linking for word in ours) and language.lists["heading_nouns"].issuperset(added)


def _is_form_of(word: str, other: str) -> bool:
    """ "Meds" of "medications" and "diagnosis" of "diagnoses", but not "preoperative" of "previous"."""
    short, long = sorted((word, other), key=len)
    stem = short.removesuffix("s") if len(short) < _LONG_WORD else short[:-2]
    return word == other or (len(stem) >= _STEM and long.startswith(stem))
