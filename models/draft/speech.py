"""Heard words as the source of drafting: bare, in lower case, with their spoken commands obeyed."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from models.draft.guesses import Guess
from models.draft.stream import Heard
from models.text import tokens as t
from models.text.commands.context import LIKELY, SURE, Command
from models.text.commands.finding import find_commands
from models.text.drafted import WROTE
from models.text.language import Language
from models.text.words import ends_sentence, fold, is_noise, split_marks

_NOT_UNDERSTOOD = frozenset(["unk", "unknown", "oov", "spoken_noise", "inaudible", "unintelligible", "foreign"])
_NOISES = re.compile(
    r"noise|sil(?:ence)?\b|blank|breath|cough|music|sound|pause|\beps\b|^</?s>$|^<\||^\[_", re.IGNORECASE
)
_WORDS_PER_MARK = 40
"""Punctuated text has a mark about every eight words."""
_WORDS_PER_MARK_IN_LOWER_CASE = 15
_WORDS_PER_MARK_IN_SENTENCES = 80
"""For text that begins and ends as a sentence does."""


class Piece(NamedTuple):
    """A token, and the heard words that it stands for."""

    token: str
    start: int
    stop: int


class Speech(NamedTuple):
    pieces: list[Piece]
    """With the recogniser's case and marks, if any. Its marks stand for no words."""
    source: list[str]
    """The same, as the transformer sees them."""
    confidences: list[float]
    commands: dict[int, tuple[str, ...]]
    """For each piece that is a spoken command, its words."""
    punctuated: bool
    guesses: list[Guess]
    """The phrases that may or may not be commands."""


def is_sound(word: str) -> bool:
    """Whether this labels a breath, a noise or silence, as opposed to a word that was not understood."""
    return is_noise(word) and word[1:-1].lower() not in _NOT_UNDERSTOOD


def source_key(token: str) -> str:
    if t.is_item(token):
        return token if t.item_number(token) == 1 else t.NEXT_ITEM
    return fold(token) if t.is_word(token) else token


def read_speech(
    heard: Sequence[Heard],
    language: Language,
    *,
    commands: bool = True,
    seldom: bool = False,
    often_ends: Callable[[str], bool] = lambda _: False,
) -> Speech:
    """Without `commands`, every word is a word. `seldom` is for a speaker who has not dictated marks so far."""
    spoken = [(at, part) for at, each in enumerate(heard) for part in each.word.split()]
    letters = "".join(word for _, word in spoken if not is_noise(word))
    if letters.isupper() and len(spoken) > 1:
        spoken = [(at, word if is_noise(word) else word.lower()) for at, word in spoken]
    punctuated = _is_punctuated([word for _, word in spoken if not is_sound(word)], letters.islower(), language)
    # In punctuated text a label may be somebody's note, as "[Interruption.]" is.
    spoken = [(at, word) for at, word in spoken if not is_sound(word) or (punctuated and not _NOISES.search(word))]
    parts = [(at, *_parts(word, language)) for at, word in spoken]
    # A filler may fall in the middle of a command.
    fluent = [index for index, (_, _, word, _) in enumerate(parts) if fold(word) not in language.lists["fillers"]]
    words = [spoken[index][1] for index in fluent]
    places, obeyed, guesses = set(fluent), {}, []
    for command in (
        find_commands(words, language, punctuated=punctuated, seldom=seldom, often_ends=often_ends) if commands else ()
    ):
        first, last = fluent[command.start], fluent[command.stop - 1]
        if command.confidence >= LIKELY:
            obeyed[first] = command.token, last + 1
        if command.confidence < SURE:
            guesses.append(_guess(command, parts[first][0], parts[last][0] + 1))
    pieces: list[Piece] = []
    said = {}
    index = reached = 0
    while index < len(parts):
        at, opening, word, closing = parts[index]
        start = max(at, reached)
        if index in obeyed:
            token, stop = obeyed[index]
            phrase = [parts[k][2] for k in range(index, stop) if k in places]
            index = stop
            closes = t.is_mark(token) and token not in t.OPENING_MARKS
            while closes and pieces and t.is_mark(pieces[-1].token) and len(pieces) - 1 not in said:
                pieces.pop()
            said[len(pieces)] = tuple(map(fold, phrase))
            reached = parts[index - 1][0] + 1
            pieces.append(Piece(token, start, reached))
            if token in ("”", ")"):  # The recogniser's mark after these is the sentence's own.
                pieces += [Piece(mark, reached, reached) for mark in parts[index - 1][3]]
            continue
        index, reached = index + 1, at + 1
        pieces += [Piece(mark, start, start) for mark in opening]
        pieces += [Piece(word, start, reached)] if word else []
        pieces += [Piece(mark, reached, reached) for mark in closing]
    confidences = [heard[start].confidence if start < stop else 1.0 for _, start, stop in pieces]
    confidences = [confidence if 0 <= confidence <= 1 else 1.0 for confidence in confidences]
    return Speech(pieces, [source_key(piece.token) for piece in pieces], confidences, said, punctuated, guesses)


def _is_punctuated(words: Sequence[str], lower_case: bool, language: Language) -> bool:
    marks = sum(bool(_parts(word, language)[2]) for word in words)
    if lower_case:
        return _WORDS_PER_MARK_IN_LOWER_CASE * marks >= len(words)
    # The last stop may be an abbreviation's too, as in "50 mcg q.d.".
    whole = bool(words) and not split_marks(words[0])[1].islower() and ends_sentence(words[-1])
    return (_WORDS_PER_MARK_IN_SENTENCES * max(1, marks) if whole else _WORDS_PER_MARK * marks) >= len(words)


def _guess(command: Command, start: int, stop: int) -> Guess:
    token = command.token
    number = t.item_number(token) if t.is_item(token) else None
    written = (f"\n{number}." if number else "\n") if t.is_break(token) else "-" if token == t.HYPHEN else token
    if command.confidence >= LIKELY:
        return Guess(start, stop, "mark", None, (f"{WROTE}={written}",))
    return Guess(start, stop, "mark", written)


def _parts(written: str, language: Language) -> tuple[list[str], str, list[str]]:
    opening, word, closing = split_marks(written)
    if not word:
        return ([], "", [written]) if t.is_mark(written) else ([], written, [])
    dotted = ("." in word and word.replace(".", "").isalpha()) or (len(word) == 1 and word.isupper())
    if closing.startswith(".") and (dotted or word.lower() in language.abbreviations):
        word, closing = f"{word}.", closing[1:]
    marks = ["..."] if closing == "..." else list(closing.replace('"', "”"))
    return list(opening.replace('"', "“")), word, marks
