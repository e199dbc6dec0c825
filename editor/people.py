"""People are known only by the names that they type, perhaps a little differently at each computer."""

from __future__ import annotations

import unicodedata
from functools import lru_cache


@lru_cache(1024)
def person_key(name: str) -> str:
    """Alike whatever the case, spacing, apostrophes and Unicode form. Accents still tell two people apart."""
    plain = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", name).casefold())
    visible = (one for one in plain if not one.isspace() and unicodedata.category(one) != "Cf")
    return "".join(visible).replace("’", "'").replace("i\u0307", "i").replace("ı", "i")  # Turkish capitals


def same_person(one: str | None, other: str | None) -> bool:
    return one is not None and other is not None and person_key(one) == person_key(other)
