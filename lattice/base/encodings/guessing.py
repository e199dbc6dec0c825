"""Ranks the code pages for bytes that are not Unicode, and says whether the first can be trusted.

chardet measures how much each reading resembles a language. It always names a winner, and on a few words often the
wrong one, so its scores are weighed with the spelling of each reading. It and the spelling rules load only when needed.
"""

import math
import re
from collections import Counter
from itertools import islice
from typing import NamedTuple

from lattice.base.encodings.names import CODE_PAGES, EAST_ASIAN, WESTERN

# No code page has a byte below "0" inside a character, so such bytes end a word, unless they are in a number.
_WORD = re.compile(
    rb"""(?<![0-\xff]) (?!(?<=\d[-.,/])\d)
    [0-\x7f]*+ (?:(?<=\d)[-.,/](?=\d)[0-\x7f]*+)*+ [\x80-\xff] [0-\xff]*+ (?:(?<=\d)[-.,/](?=\d)[0-\xff]*+)*+""",
    re.VERBOSE,
)
_MEASURE = re.compile(
    r"(?<![^\W\d])[µμ](?:g|[lL]|mol|m|IU)\b | (?<!\S)\d*[¼½¾](?!\S) | (?<![^\W\d])°(?=[CF]\b) | (?<=\d)[°±–×](?=\d)",
    re.VERBOSE,
)
_HIGH_BYTE = re.compile(rb"[\x80-\xff]")
_WORD_END = re.compile(rb"[\0-/]")
_PLAIN_LETTER = re.compile(b"[a-zA-Z]")
_WORDS_SEARCHED, _WORD_BYTES = 20_000, 2000
_SHOWN_LINES, _LINE_BYTES, _LEAD_BYTES = 40, 400, 120
_EXAMPLE_CHARACTERS = 40
_CHARDET_NAMES = {"euc_jp": "euc_jis_2004", "cp950": "big5hkscs"}

# Scores are log odds. The weights were fitted to the samples of tests/benchmarks/code_pages.py, with another seed.
_MISSPELLING, _UNUSUAL_SPELLING, _FOREIGN_LETTER, _RARE_PAGE, _WESTERN_PAGE = -5.7, -3.1, -2.5, -2.2, 1.6
_LEAD, _LEAD_IF_PLAINLY_WESTERN, _LEAD_IF_SHORT_EAST_ASIAN = 4.0, 2.0, 6.0
_SHORT_EAST_ASIAN = 12
"""With less evidence than this, a guess at an East Asian code page needs a lead of its own."""


class Guess(NamedTuple):
    likely: list[str]
    """The code pages that read the file differently, the likeliest first."""
    sure: bool
    lines: bytes
    """The first lines that depend on the code page."""
    words: bytes

    def example(self, encoding: str) -> str:
        """A few of the words that depend on the code page."""
        text = "".join(c if c.isprintable() else "\ufffd" for c in self._telling_words(encoding).replace("\xa0", " "))
        return text if len(text) <= _EXAMPLE_CHARACTERS else text[:_EXAMPLE_CHARACTERS].rsplit(", ", 1)[0] + "…"

    def _telling_words(self, encoding: str) -> str:
        """Those on which the two likeliest disagree come first."""
        first, second = (self.likely * 2)[:2]
        words = sorted(self.words.split(b" "), key=lambda w: w.decode(first, "replace") == w.decode(second, "replace"))
        return b", ".join(word.rstrip(b"?:;") for word in words).decode(encoding, "replace")


def guess_code_page(data: bytes) -> Guess:
    words, lines = _words(data), _lines(data)
    alike: dict[str, list[str]] = {}
    for codec in CODE_PAGES:
        alike.setdefault(words.decode(codec, "replace"), []).append(codec)
    evidence = len(_HIGH_BYTE.findall(words))
    in_words, in_lines = _resemblances(b" %b " % words), _resemblances(lines)

    def score(text: str) -> float:
        resemblance = sum(math.log(0.01 + max(found[codec] for codec in alike[text])) for found in (in_words, in_lines))
        return resemblance * (0.8 + 0.57 * math.sqrt(min(evidence, 100))) + _plausibility(text, alike[text][0])

    ranked = sorted(((score(text), text) for text in alike), reverse=True)
    likely, text = [alike[text][0] for _, text in ranked], ranked[0][1]
    if sure := _has_only_western_signs(words):
        likely = list(dict.fromkeys([WESTERN, *likely]))
    else:
        lead = ranked[0][0] - ranked[1][0] if len(ranked) > 1 else math.inf
        sure = lead > _lead_needed(text, likely[0], evidence, lines)
    if rival := _rival_with_measure(words, likely):
        return Guess(list(dict.fromkeys([likely[0], rival, *likely])), False, lines, words)
    return Guess(likely, sure, lines, words)


def is_spelled_well(data: bytes, encoding: str) -> bool:
    """Apart from the bytes that the encoding cannot read."""
    from lattice.base.encodings.spelling import misspellings

    text = _words(data).decode(encoding, "ignore")
    # GB 18030 holds every character, so it would vouch for any.
    everyday = any(text.encode(page, "ignore").decode(page) == text for page in CODE_PAGES if page != "gb18030")
    return everyday and not misspellings(text)


def _words(data: bytes) -> bytes:
    """Words that bring a new byte come first, since two code pages may differ in one rare letter."""
    words = dict.fromkeys(found[0][:_WORD_BYTES] for found in islice(_WORD.finditer(data), _WORDS_SEARCHED))
    seen, bringing = set(range(0x80)), []
    for word in words:
        if not seen.issuperset(word):
            seen.update(word)
            bringing.append(word)
    return b" ".join(dict.fromkeys([*bringing, *words]))[:_WORD_BYTES]


def _lines(data: bytes) -> bytes:
    """Of a long line, such as JSON has, only the stretches near such words."""
    lines, done = list[bytes](), 0
    while len(lines) < _SHOWN_LINES and (found := _HIGH_BYTE.search(data, done)):
        near = max(done, found.start() - _LEAD_BYTES)
        start = max(near, *(data.rfind(end, near, found.start()) + 1 for end in b"\r\n"))
        line = data[start : start + _LINE_BYTES].splitlines()[0]
        lines.append(line)
        done = start + len(line)
        if len(line) == _LINE_BYTES:  # The cut may have fallen within a character.
            done = rest.end() if (rest := _WORD_END.search(data, done)) else len(data)
    return b"\n".join(lines)


def _resemblances(data: bytes) -> dict[str, float]:
    import chardet

    names = {codec: _CHARDET_NAMES.get(codec, codec) for codec in CODE_PAGES}
    results = chardet.detect_all(data, ignore_threshold=True, include_encodings=names.values(), compat_names=False)
    scores = {result["encoding"]: result["confidence"] for result in results}
    return {codec: scores.get(name, 0.0) for codec, name in names.items()}


def _plausibility(text: str, codec: str) -> float:
    from lattice.base.encodings.spelling import foreign_letters, misspellings, unusual_spellings

    return (
        _MISSPELLING * math.pow(misspellings(text), 0.7)
        + _UNUSUAL_SPELLING * math.pow(unusual_spellings(text, codec), 0.7)
        + _FOREIGN_LETTER * math.sqrt(foreign_letters(text))
        + _RARE_PAGE * CODE_PAGES[codec].rare
        + _WESTERN_PAGE * (codec == WESTERN)
    )


def _has_only_western_signs(words: bytes) -> bool:
    """Quotation marks, "£5" and "25 µg" belong to no language, so chardet has nothing to go on."""
    from lattice.base.encodings.spelling import without_signs

    lone = re.sub(rb"[\x85\x91-\x94\x96\x97\xa0]", b" ", words)
    return not re.search(rb"[\x80-\xff]{2}", lone) and without_signs(words.decode(WESTERN, "replace")).isascii()


def _rival_with_measure(words: bytes, likely: list[str]) -> str | None:
    """A page that is spelled no worse than the likeliest, and reads "µg" or "½" where that has "æg" or "«"."""
    from lattice.base.encodings.spelling import misspellings

    best = words.decode(likely[0], "replace")
    measures, faults = Counter(_MEASURE.findall(best)), misspellings(_MEASURE.sub(" ", best))
    for codec in likely[1:]:
        text = words.decode(codec, "replace")
        if Counter(_MEASURE.findall(text)) - measures and misspellings(_MEASURE.sub(" ", text)) <= faults:
            return codec
    return None


def _lead_needed(text: str, codec: str, evidence: int, lines: bytes) -> float:
    from lattice.base.encodings.spelling import misspellings, unusual_spellings

    faults = misspellings(text)
    if 3 * faults > evidence:
        return math.inf
    if codec in EAST_ASIAN and evidence < _SHORT_EAST_ASIAN:
        return _LEAD_IF_SHORT_EAST_ASIAN
    # Turkish and Baltic letters are at the places of the Icelandic ones, and DOS and Mac letters at those of š and ž.
    plain = codec == WESTERN and _PLAIN_LETTER.search(lines) and set(text.lower()).isdisjoint("ðþýšž")
    return _LEAD_IF_PLAINLY_WESTERN if plain and not (faults or unusual_spellings(text, codec)) else _LEAD
