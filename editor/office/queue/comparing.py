"""Text as it is compared in searching and sorting: whatever its case, accents and apostrophes."""

from __future__ import annotations

import re
import unicodedata

_NUMBER = re.compile(r"[0-9]+")


class _PlainLetters(dict[int, str]):
    def __missing__(self, code: int) -> str:
        plain = self[code] = unicodedata.normalize("NFD", chr(code).lower())[0] if code < 0x530 else chr(code)
        return plain


_PLAIN = _PlainLetters({ord("’"): "'", ord("“"): '"', ord("”"): '"', ord("ς"): "σ"})
_PLAIN.update(zip(map(ord, "øØłŁđĐħĦı"), "oollddhhi", strict=True))


def tidied(text: str) -> str:
    """On one line, with accents joined to their letters, and nothing that SQLite cannot hold."""
    storable = text.replace("\0", " ").encode(errors="replace").decode()
    return " ".join(unicodedata.normalize("NFC", storable).split())


def folded(text: str) -> str:
    """Letter for letter, so a place in it is the same place in the tidied text."""
    return tidied(text).translate(_PLAIN)


def sort_key(text: str) -> str:
    """Turn 2 comes before turn 10, and what is empty comes last."""
    return _NUMBER.sub(lambda number: number[0].zfill(12), folded(text)) or "\U0010ffff"
