"""Kaldi's line-by-line text tables: a key, white space, and a value."""

import re
from collections.abc import Iterator
from pathlib import Path

from lattice.textfile import read_text

_KEY_AND_VALUE = re.compile(r"([^ \t]+)[ \t]*(.*)")


def split_fields(line: str) -> list[str]:
    """Only spaces and tabs separate fields, so a word may hold a no-break or ideographic space."""
    if line.isascii():
        return line.split()
    return [field for field in line.strip().replace("\t", " ").split(" ") if field]


def read_table(path: Path) -> Iterator[tuple[int, str, str]]:
    """Yields the line number, key and value of every line that is not blank."""
    return parse_table(read_text(path))


def parse_table(text: str) -> Iterator[tuple[int, str, str]]:
    for number, line in enumerate(text.split("\n"), 1):
        if found := _KEY_AND_VALUE.fullmatch(line.strip()):
            yield number, found[1], found[2]
