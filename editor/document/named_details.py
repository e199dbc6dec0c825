"""The patient and the author as a dictation's preamble names them. They are only ever offered."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from datetime import date

from editor.document.details import Details
from editor.document.guesses import Guess
from editor.document.tokens import clean
from models.text.drafted import DETAILS

_LABELS = {"patient": "patient", "patient_id": "number", "birth_date": "born", "author": "author"}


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


def still_empty(named: dict[str, str], details: Details) -> dict[str, str]:
    return {name: value for name, value in named.items() if not getattr(details, name)}


def is_about_another(named: dict[str, str], details: Details) -> bool:
    """Whether the details have a patient who may not be the one named."""
    known = ((value, getattr(details, name)) for name, value in named.items() if name != "author")
    return any(there and there.casefold() != value.casefold() for value, there in known)


def details_in_words(named: dict[str, str]) -> str:
    return ", ".join(f"{_LABELS[name]} {value}" for name, value in named.items())
