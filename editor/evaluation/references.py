"""Reads the true words of a decode from a Kaldi `text` file."""

from collections.abc import Sequence
from pathlib import Path

from editor.document.tokens import clean
from lattice.base.errors import RedraftError
from lattice.base.textfile import read_text


def read_references(path: Path, ids: Sequence[str]) -> dict[str, list[str]]:
    """For every id. The file may hold more, as when only a part of a test set was decoded."""
    references: dict[str, list[str]] = {}
    for number, line in enumerate(clean(read_text(path)).split("\n"), 1):
        key, *words = line.split() or [""]
        if key and references.setdefault(key, words) != words:
            raise RedraftError(f"{path}: line {number} gives other words for {key} than an earlier line.")
    if missing := [key for key in ids if key not in references]:
        example = f"Its first id is {next(iter(references))[:80]}." if references else "It is empty."
        raise RedraftError(
            f"{path}: no reference for {len(missing)} of the decode's {len(ids)} utterances, such as {missing[0]}. "
            f"Each line must be an utterance id and its words. {example}"
        )
    return {key: references[key] for key in ids}
