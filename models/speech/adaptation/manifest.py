"""The files that Redraft adds to a PocketSphinx model folder."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

from lattice.base.errors import RedraftError
from models.speech.adaptation.language import SpeakerLanguage

MANIFEST = "redraft.json"
LANGUAGE = "language.json"

_FORMAT = "redraft speaker model"
_VERSION = 1


@dataclass(frozen=True)
class Manifest:
    speaker: str
    criterion: str
    reliable_seconds: float
    held_back_words: int
    errors_before: int
    errors_after: int


def read_manifest(model: Path) -> Manifest | None:
    """None for a model that `redraft adapt` did not make."""
    if (stored := _read(model / MANIFEST)) is None:
        return None
    if not isinstance(stored.get("speaker"), str) or any(field.name not in stored for field in fields(Manifest)):
        raise _damaged(model / MANIFEST)
    return Manifest(**{field.name: stored[field.name] for field in fields(Manifest)})


def write_manifest(manifest: Manifest, model: Path) -> None:
    _write(asdict(manifest), model / MANIFEST)


def read_language(model: Path) -> SpeakerLanguage | None:
    if (stored := _read(model / LANGUAGE)) is None:
        return None
    try:
        counts = {tuple(gram.split()): int(count) for gram, count in stored["counts"].items()}
        pronunciations = {word: phones.strip() for word, phones in stored["pronunciations"].items()}
        is_sound = all(len(gram) in (2, 3) and count > 0 for gram, count in counts.items()) and 0 <= stored["share"] < 1
    except (KeyError, AttributeError, TypeError, ValueError, OverflowError) as error:
        raise _damaged(model / LANGUAGE) from error
    if not is_sound or not all(pronunciations.values()):
        raise _damaged(model / LANGUAGE)
    return SpeakerLanguage(counts, pronunciations, stored["share"])


def write_language(language: SpeakerLanguage, model: Path) -> None:
    counts = {" ".join(gram): count for gram, count in sorted(language.counts.items())}
    _write({"share": language.share, "pronunciations": language.pronunciations, "counts": counts}, model / LANGUAGE)


def _read(path: Path) -> dict[str, Any] | None:
    if not path.is_file():
        return None
    try:
        stored = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError) as error:
        raise _damaged(path) from error
    if not isinstance(stored, dict) or stored.get("format") != _FORMAT or not isinstance(stored.get("version"), int):
        raise _damaged(path)
    if stored["version"] > _VERSION:
        raise RedraftError(f"{path} was made by a later release of Redraft. Upgrade to use it.")
    return stored


def _write(content: dict[str, Any], path: Path) -> None:
    path.write_text(json.dumps({"format": _FORMAT, "version": _VERSION, **content}, indent=1), encoding="utf-8")


def _damaged(path: Path) -> RedraftError:
    return RedraftError(f"{path} is damaged. Adapt the model again (`redraft adapt`).")
