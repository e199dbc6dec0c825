"""The patient and the author as a dictation's preamble names them. They are only ever offered."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from contextlib import suppress
from datetime import date
from itertools import islice

from editor.document.details import Details
from editor.document.document import Document
from editor.document.guesses import Guess
from editor.document.navigation import DOUBTFUL_BELOW
from editor.document.played import Stretches
from editor.document.tokens import Spoken, clean
from models.text.drafted import DETAILS
from models.text.harm import harm_kind
from models.text.language import Language
from models.text.words import bare

_LABELS = {"patient": "patient", "patient_id": "number", "birth_date": "born", "author": "author"}
_CUES = {"number": "patient_id", "mrn": "patient_id", "n": "patient_id"} | dict.fromkeys(
    ("birth", "born", "dob", "d.o.b", "b"), "birth_date"
)
"""By the last word of what announces a figure."""
_INSIDE_FIGURES = ("is", "on", "date", "of", "the", "oh", "o", "and", "dash", "slash")
_WORDS_BEYOND = 40
"""What a preamble names may stand after the part of it that was left out."""


def named_in(guesses: Iterable[Guess]) -> dict[str, str]:
    """From the first preamble that names any, since two of them may be about two patients."""
    for head in (guess.tokens[0] for guess in guesses):
        named = {name: " ".join(clean(head.value(name) or "").split()) for name in DETAILS}
        said, named["birth_date"] = named["birth_date"], ""
        with suppress(ValueError):
            named["birth_date"] = date.fromisoformat(said).isoformat()
        if any(named.values()):
            return {name: value for name, value in named.items() if value}
    return {}


def doubtful_details(document: Document, guesses: Iterable[Guess], heard: Stretches | None = None) -> set[str]:
    """Those of `named_in` with a word that the recogniser doubted. Given `heard`, only if that was not played."""
    guess = next((guess for guess in guesses if named_in([guess])), None)
    if guess is None:
        return set()
    index, place, head = guess.cells[0]
    said = (word for _, _, token in document.tokens_after(index, place) for word in token.said)
    words = list(islice(said, len(guess.cells) + _WORDS_BEYOND))
    doubtful = set()
    for name, own in _words_of(named_in([guess]), words).items():
        doubted = [word for word in own if word.confidence < DOUBTFUL_BELOW]
        if doubted and not (heard and heard.cover(document.recording_of(index, head), doubted)):
            doubtful.add(name)
    return doubtful


def _words_of(named: dict[str, str], words: list[Spoken]) -> dict[str, list[Spoken]]:
    found: dict[str, list[Spoken]] = {name: [] for name in named}
    names = {name: set(map(bare, named.get(name, "").split())) for name in ("patient", "author")}
    months, figure = Language.named("en").months, None
    for word in words:
        key = bare(word.word)
        if figure and figure in found and (harm_kind(key) == "number" or key in months or key in _INSIDE_FIGURES):
            found[figure].append(word)
            continue
        figure = _CUES.get(key) if not found.get(_CUES.get(key, "")) else None
        for name in [name for name, parts in names.items() if key in parts]:
            found[name].append(word)
    return found


def still_empty(named: dict[str, str], details: Details) -> dict[str, str]:
    return {name: value for name, value in named.items() if not getattr(details, name)}


def is_about_another(named: dict[str, str], details: Details) -> bool:
    """Whether the details have a patient who may not be the one named."""
    known = ((value, getattr(details, name)) for name, value in named.items() if name != "author")
    return any(there and there.casefold() != value.casefold() for value, there in known)


def details_in_words(named: dict[str, str], doubtful: Collection[str] = ()) -> str:
    return ", ".join(f"{_LABELS[name]} {value}{' (⚠ doubtful)' * (name in doubtful)}" for name, value in named.items())
