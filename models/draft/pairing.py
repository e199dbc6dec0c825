"""Turns what was said and what was written into lessons for the transformer."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from lattice.base.progress import Progress
from models.draft.speech import Speech, source_key
from models.draft.transform.alignment import Replacement, align, matches
from models.draft.transform.joint import JointModel
from models.draft.transform.lessons import Lesson
from models.text import tokens as t

_COMMAND_SHARE = 0.85


class TrainingDocument(NamedTuple):
    speech: Speech
    final: list[str]
    """Tokens."""
    speaker: str | None


class _Target(NamedTuple):
    tokens: list[str]
    """Words, headings and items. Marks that nobody spoke are left to the punctuator."""
    gaps: list[list[str]]
    """What stands before each of them, and after the last."""


class _LeftOut(NamedTuple):
    replacements: list[Replacement]
    at: int
    word: str
    gap: list[str]
    in_prose: bool
    """Elsewhere it may be part of a heading or a closing, which also stand beside marks."""


def lessons_from(documents: Sequence[TrainingDocument], known: JointModel, progress: Progress) -> list[Lesson]:
    targets = [_target(document.final) for document in documents]
    spoken = [_spoken(document.speech, target.tokens) for document, target in zip(documents, targets, strict=True)]
    pairs = [([word for _, word in words], target.tokens) for words, target in zip(spoken, targets, strict=True)]
    aligned = align(pairs, known.segment_counts, progress)
    lessons, left_out = [], []
    for (speech, _, speaker), target, words, replacements in zip(documents, targets, spoken, aligned, strict=True):
        own: dict[int, Replacement] = {}
        for (at, _), tokens in zip(words, replacements, strict=True):
            own[at] = own.get(at, ()) + tokens
        full = [own.get(at, (key,)) for at, key in enumerate(speech.source)]
        origins = [at for at, tokens in own.items() for _ in tokens]
        places = {origins[i]: j + 1 for i, j in matches([w for tokens in own.values() for w in tokens], target.tokens)}
        ends = {at for at, place in places.items() if any(map(_ends_sentence, target.gaps[place]))}
        place = 0
        for at, tokens in own.items():
            place = places.get(at, place)
            if not tokens:
                around = target.tokens[max(place - 1, 0) : place + 1]
                in_prose = len(around) == 2 and all(map(t.is_word, around))
                left_out.append(_LeftOut(full, at, speech.source[at], target.gaps[place], in_prose))
        lessons.append(Lesson(speech.source, full, speaker, speech.confidences, ends))
    _mark_commands(left_out, Counter(word for lesson in lessons for word in lesson.source), known)
    return lessons


def _ends_sentence(token: str) -> bool:
    return token in t.SENTENCE_ENDS or token == t.PARAGRAPH


def _target(final: Sequence[str]) -> _Target:
    target = _Target([], [[]])
    for token in final:
        if t.is_word(token) or t.is_heading(token) or t.is_item(token):
            target.tokens.append(source_key(token))
            target.gaps.append([])
        elif token != t.HYPHEN:
            target.gaps[-1].append(token)
    return target


def _spoken(speech: Speech, target: Sequence[str]) -> list[tuple[int, str]]:
    """The words and items to align, by position. A command that the typist wrote out counts as its words."""
    said = [(at, word) for at, key in enumerate(speech.source) for word in speech.commands.get(at, (key,))]
    found = Counter(said[i][0] for i, _ in matches([word for _, word in said], target))
    spoken = []
    for at, key in enumerate(speech.source):
        if at in speech.commands and found[at] == len(speech.commands[at]):
            spoken += [(at, word) for word in speech.commands[at]]
        elif t.is_word(key) or t.is_item(key):
            spoken.append((at, key))
    return spoken


def _mark_commands(left_out: list[_LeftOut], totals: Counter[str], known: JointModel) -> None:
    """A word that is often left out, and then nearly always for the same mark, is a command in any language."""
    dropped = Counter(each.word for each in left_out if each.in_prose)
    beside = Counter((each.word, mark) for each in left_out if each.in_prose for mark in set(each.gap))
    for replacements, at, word, gap, _ in left_out:
        marks = [
            mark
            for mark in gap
            if known.segment_counts[word, (mark,)] > known.segment_counts[word, ()]
            or beside[word, mark] >= max(2, _COMMAND_SHARE * dropped[word], 0.25 * totals[word])
        ]
        replacements[at] = tuple(marks[-1:])
