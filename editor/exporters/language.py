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
_SURELY_ENGLISH, _PERHAPS_ENGLISH, _ENOUGH_WORDS = 0.85, 0.7, 4
_NO_LANGUAGE = ("und", "mul", "zxx")
# Scripts that one language has nearly to itself, by the first word of their letters' names.
_SCRIPTS = {"HEBREW": "he", "GREEK": "el", "HANGUL": "ko", "ARMENIAN": "hy", "GEORGIAN": "ka", "TAMIL": "ta"}
_EAST_ASIAN = frozenset(["ja", "zh", "yue", "ko"])
_RIGHT_TO_LEFT = frozenset(["ar", "fa", "he", "ps", "sd", "ur", "yi"])
_SHAPED = frozenset(
    ["as", "bn", "bo", "gu", "hi", "km", "kn", "lo", "ml", "mr", "my", "ne", "or", "pa", "sa", "si", "ta", "te", "th"]
)
# ISO 639-1 and 639-2, for the languages that Whisper or a common dictionary knows.
_CODE_PAIRS = """
af afr am amh ar ara as asm az aze ba bak be bel bg bul bn ben bo bod br bre bs bos ca cat cs ces cy cym da dan de deu
el ell en eng es spa et est eu eus fa fas fi fin fo fao fr fra ga gle gd gla gl glg gu guj ha hau he heb hi hin hr hrv
ht hat hu hun hy hye id ind is isl it ita ja jpn jv jav ka kat kk kaz km khm kn kan ko kor la lat lb ltz ln lin lo lao
lt lit lv lav mg mlg mi mri mk mkd ml mal mn mon mr mar ms msa mt mlt my mya nb nob ne nep nl nld nn nno no nor oc oci
pa pan pl pol ps pus pt por ro ron ru rus sa san sd snd si sin sk slk sl slv sn sna so som sq sqi sr srp su sun sv swe
sw swa ta tam te tel tg tgk th tha tk tuk tl tgl tr tur tt tat uk ukr ur urd uz uzb vi vie yi yid yo yor zh zho
"""
_THREE_LETTERS = dict(re.findall(r"(\w+) (\w+)", _CODE_PAIRS))
_TWO_LETTERS = {three: two for two, three in _THREE_LETTERS.items()} | {"jw": "jv"}  # The last is Whisper's own.


class LanguageTag(str):
    """As in `en` or `en-GB`. Empty where the language is not known."""

    @classmethod
    def parse(cls, given: object) -> "LanguageTag":
        found = _TAG.fullmatch(given) if isinstance(given, str) else None
        if not found or (code := found[1].lower()) in _NO_LANGUAGE:
            return cls()
        return cls("-".join(filter(None, (_TWO_LETTERS.get(code, code), (found[2] or "").upper()))))

    @property
    def code(self) -> str:
        return self.partition("-")[0]

    @property
    def three_letters(self) -> str:
        return self.code if len(self.code) == 3 else _THREE_LETTERS.get(self.code, "")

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
    if ruled := LanguageTag.parse(facts.get("document_language")):  # By its folder.
        return ruled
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
