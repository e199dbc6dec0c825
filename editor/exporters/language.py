"""The language that a document is declared to be in.

It is the one in which the job was recognised, with the region of the typist's dictionary if that is for the same
language. English is the default of recognisers and dictionaries alike, so it is believed only where the words bear it
out. With nothing to go by, the words or their script decide, or else no language is named.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from functools import cache

from models.text.clinical import is_clinical
from models.text.english import english_words
from models.text.scripts import language_of

_TAG = re.compile(r"([a-z]{2,3})(?:[-_]([a-z]{2}|[0-9]{3})(?![a-z0-9]))?(?:[-_.@].*)?", re.IGNORECASE)
_WORD = re.compile(r"[^\W\d_]{3,}")
_SAMPLE = 20_000
_SURELY_ENGLISH, _PERHAPS_ENGLISH, _ENOUGH_WORDS = 0.8, 0.5, 4
_WHISPERS_OWN = {"jw": "jv"}
_NO_LANGUAGE = ("und", "mul", "zxx")
# Scripts that one language has nearly to itself, by the first word of their letters' names.
_SCRIPTS = {"HEBREW": "he", "GREEK": "el", "HANGUL": "ko", "ARMENIAN": "hy", "GEORGIAN": "ka", "TAMIL": "ta"}
_EAST_ASIAN = frozenset(["ja", "zh", "yue", "ko"])
_RIGHT_TO_LEFT = frozenset(["ar", "fa", "he", "ps", "sd", "ur", "yi"])
_SHAPED = frozenset(
    ["as", "bn", "bo", "gu", "hi", "km", "kn", "lo", "ml", "mr", "my", "ne", "or", "pa", "sa", "si", "ta", "te", "th"]
)


class LanguageTag(str):
    """As in `en` or `en-GB`. Empty where the language is not known."""

    @classmethod
    def parse(cls, given: object) -> "LanguageTag":
        found = _TAG.fullmatch(given) if isinstance(given, str) else None
        if not found or (code := found[1].lower()) in _NO_LANGUAGE:
            return cls()
        return cls("-".join(filter(None, (_WHISPERS_OWN.get(code, code), (found[2] or "").upper()))))

    @property
    def code(self) -> str:
        return self.partition("-")[0]

    @property
    def region(self) -> str:
        return self.partition("-")[2]

    @property
    def is_east_asian(self) -> bool:
        return self.code in _EAST_ASIAN

    @property
    def is_right_to_left(self) -> bool:
        return self.code in _RIGHT_TO_LEFT

    @property
    def has_complex_script(self) -> bool:
        """Word processors keep these apart, as they do the east-Asian ones."""
        return self.is_right_to_left or self.code in _SHAPED


def document_language(facts: Mapping[str, object], text: str) -> LanguageTag:
    stated, spelling = (LanguageTag.parse(facts.get(name)) for name in ("language", "spelling_language"))
    if stated.code in ("", "en"):
        found = _language_in(text[:_SAMPLE], said_to_be_english=bool(stated))
        stated = stated if found == stated.code else LanguageTag(found)
    return spelling if spelling.region and spelling.code == stated.code else stated


def _language_in(text: str, *, said_to_be_english: bool) -> str:
    scripts = Counter(unicodedata.name(letter, " ").partition(" ")[0] for letter in text if letter.isalpha())
    # A Japanese letter may be half drug names, and an ideograph is worth several letters.
    if 3 * scripts.pop("LATIN", 0) < 7 * scripts.total():
        return language_of(text) or _SCRIPTS.get(scripts.most_common(1)[0][0], "")
    words = _WORD.findall(text)
    # Names say nothing, and a division list has little else.
    common = [word for word in words if word.islower()]
    words = common if len(common) >= _ENOUGH_WORDS else [word.lower() for word in words]
    if len(words) < _ENOUGH_WORDS:
        return "en" * said_to_be_english
    share = sum(word in _english() or is_clinical(word) for word in words) / len(words)
    return "en" * (share >= (_PERHAPS_ENGLISH if said_to_be_english else _SURELY_ENGLISH))


@cache
def _english() -> frozenset[str]:
    return frozenset(english_words())
