"""What is decided for each word: the mark after it, and its case."""

MARKS = ("", ",", ".", "?", ":", ";", "-")
"""The hyphen joins a word to the next."""
NO_MARK, COMMA, PERIOD, QUESTION, COLON, SEMICOLON, HYPHEN = range(len(MARKS))

CASES = LOWER, CAPITAL, UPPER = range(3)
"""Mixed forms such as "McCarthy" and "pH" count as capitals; the lexicon spells them."""
UNKNOWN = -1

_NUMBERS = {
    mark: number for number, marks in enumerate(["", ",、，،", ".!。！", "?？؟", ":", ";؛", "-"]) for mark in marks
}


def mark_number(mark: str) -> int:
    """Other scripts' marks count as their Latin counterparts; brackets and quotes as no mark."""
    return _NUMBERS.get(mark, NO_MARK)


def ends_sentence(mark: str) -> bool:
    return mark_number(mark) in (PERIOD, QUESTION)


def case_number(written: str) -> int:
    if written == written.lower():
        return LOWER
    stem = written.replace("’", "'").partition("'")[0]
    return UPPER if stem.isupper() and len(stem) > 1 else CAPITAL


def key(word: str) -> str:
    """The form under which a word is looked up."""
    return word.lower().replace("’", "'")
