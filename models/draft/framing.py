"""Decides where a dictation's preamble ends and its closing begins. Neither may hold anything about the patient."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from models.draft.guesses import Guess
from models.draft.introductions import Introduction, Words, read_introduction
from models.draft.speech import Speech
from models.draft.transform.preambles import MAX_WORDS, Preambles
from models.draft.transform.transformer import Transformer
from models.text import tokens as t
from models.text.formatter import as_text, format_tokens
from models.text.language import Language
from models.text.words import capitalised

_REACH = 2 * MAX_WORDS


class Framed(NamedTuple):
    body: range
    """Of the speech's pieces."""
    guesses: list[Guess]


def framed(speech: Speech, transformer: Transformer, is_ordinary: Callable[[str], bool], language: Language) -> Framed:
    """`is_ordinary` tells an everyday or clinical word from one that may be a name."""
    source, fillers = speech.source, transformer.joint.fillers
    places = [at for at, key in enumerate(source) if key not in fillers and not t.is_mark(key)]
    if not places:
        return Framed(range(len(source)), [])
    head = Words(speech, places[:_REACH], is_ordinary, language)
    found = read_introduction(head) if transformer.preambles.are_usual else Introduction(0, 0, {}, set())
    first = min(max(found.length, _learned_opening(head, transformer.preambles, found.length)), len(places) - 1)
    first = first if first >= found.length else 0
    tail = Words(speech, places[first:][-_REACH:], is_ordinary, language)
    last = _learned_closing(tail, transformer.closings)
    if last and not first and tail.phrase(len(tail.keys) - last, "thanks") == len(tail.keys):
        last = 0  # A letter ends so too.
    start, stop = places[first] if first else 0, places[-last] if last else len(source)
    details = tuple(f"{name}={value}" for name, value in found.details.items())
    pieces, guesses = speech.pieces, []
    if first:
        said = _written(speech, range(start), {places[index] for index in found.names}, fillers, language)
        guesses.append(Guess(0, pieces[places[first - 1]].stop, "preamble", said, details))
    elif details:
        guesses.append(Guess(pieces[places[0]].start, pieces[places[found.reach - 1]].stop, "preamble", "", details))
    if last:
        said = _written(speech, range(stop, len(source)), set(), fillers, language)
        guesses.append(Guess(pieces[stop].start, pieces[places[-1]].stop, "closing", said))
    return Framed(range(start, stop), guesses)


def _learned_opening(words: Words, preambles: Preambles, known: int) -> int:
    """The house's own formula, or what it adds to the `known` words of a common one."""
    length = preambles.length(words.keys)
    if length <= known or not (known or preambles.begins(words.keys)):
        return 0
    added = range(known, length)
    if any(words.is_number(at) for at in added) and words.is_counted(length):
        return 0
    if words.punctuated and not words.is_closed(length - 1):
        return 0
    # A name has had its place already in a common formula.
    fits = (preambles.holds(words.at(at)) or (not known and words.may_be_name(at)) for at in added)
    return length if all(fits) and not (known and words.is_number(known)) else 0


def _learned_closing(words: Words, closings: Preambles) -> int:
    count = len(words.keys)
    for start in range(count - closings.length(words.keys[::-1]), count):
        opens = words.is_closed(start - 1) or not (words.punctuated or words.is_binding(start - 1))
        if opens and closings.ends(words.at(start)) and _is_formula(words, range(start, count), closings):
            return count - start
    return 0


def _is_formula(words: Words, span: range, closings: Preambles) -> bool:
    def is_signature(at: int) -> bool:
        return words.may_be_name(at) and any(words.phrase(at - back, "titles") for back in (1, 2))

    return all(closings.holds(words.at(at)) or is_signature(at) for at in span)


def _written(speech: Speech, span: Sequence[int], names: set[int], fillers: set[str], language: Language) -> str:
    """As the words would stand in the text."""
    tokens = [
        capitalised(speech.pieces[at].token) if at in names else speech.pieces[at].token
        for at in span
        if speech.source[at] not in fillers and not t.is_special(speech.source[at])
    ]
    text = " ".join(as_text(format_tokens(tokens, language)).split())
    return capitalised(text.strip(" .,;:"))
