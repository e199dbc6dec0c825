"""Tells an edit, which improves on the speaker, from a fix, which says that the recogniser misheard.

Adding or dropping words is an edit unless the lattice nearly had that reading. The price is that speech which the
recogniser missed altogether is typed in as an edit, and teaches less.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import islice, product
from typing import NamedTuple

from lattice.graph import Lattice
from lattice.search import constrained_path
from models.rescoring.diff import unshared
from models.rescoring.memory import Words
from models.rescoring.sound import distances, letters, sound_key
from models.text.language import Language
from models.text.tokeniser import spoken_forms
from models.text.vocabulary import Vocabulary
from models.text.words import fold, is_noise

_MOST_MARGIN = 4.0
"""In nats. A reading that is dearer than this beside the best was never in question."""
_MOST_DIFFERENT, _LEAST_SPARE_LETTERS = 0.5, 3
"""A word beside a fix was added if the fix alone sounds so like the draft, and the word makes that so much worse."""
_MOST_WORDS = 8
_MOST_FORMS = 64
_NOT_UNDERSTOOD = ("[inaudible]", "<inaudible>", "[unintelligible]", "<unk>", "[unk]")


class Revision(NamedTuple):
    """The present words from `start` to `stop` stand where the draft had those from `first` to `last`."""

    first: int
    last: int
    start: int
    stop: int
    is_edit: bool


def revisions(draft: Words, words: Words, lattice: Callable[[], Lattice], known: Vocabulary) -> list[Revision]:
    """The segment's own lattice is only loaded where the words alone do not tell."""
    found, said, done = [], list[str](), 0
    for first, last, start, stop in unshared(draft, words):
        said += draft[done:first]
        old, new, done = draft[first:last], words[start:stop], last
        was_heard = partial(_was_heard, lattice, {tuple(said), draft[:first]})
        lead, trail = _added_beside(old, new, was_heard)
        new = new[lead : len(new) - trail]
        if any(_is_flag(word, known) for word in new):
            is_edit = True
        elif old and new:
            is_edit = sorted(old) == sorted(new) or _said_alike(draft[max(0, first - 1) : first], old, new)
        else:
            # A reading without some words shows only in the word that follows.
            is_edit = not ((bool(old) and all(map(is_noise, old))) or was_heard(new or words[stop : stop + 1]))
        if is_edit:
            found.append(Revision(first, last, start, stop, True))
        else:
            found += [Revision(first, first, start, start + lead, True)] * bool(lead)
            found.append(Revision(first, last, start + lead, stop - trail, False))
            found += [Revision(last, last, stop - trail, stop, True)] * bool(trail)
        said += old if is_edit else new
    return found


def _is_flag(word: str, known: Vocabulary) -> bool:
    """A label that the recogniser could have given itself, such as `<music>`, says what was there to be heard."""
    return is_noise(word) and (word not in known or word in _NOT_UNDERSTOOD)


def _added_beside(old: Words, new: Words, was_heard: Callable[[Words], bool]) -> tuple[int, int]:
    """How many of the first new words, and of the last, are left over once the others account for the old ones."""
    if not 0 < len(old) < len(new) <= _MOST_WORDS:
        return 0, 0
    spare = len(new) - len(old)
    cuts = [(lead, trail) for lead in range(spare + 1) for trail in range(spare + 1 - lead)]
    heard, *keys = ("".join(map(sound_key, part)) for part in (old, *(new[a : len(new) - b] for a, b in cuts)))
    apart = distances([heard], keys)[0]
    for distance, (lead, trail) in sorted(zip(apart.tolist(), cuts, strict=True)):
        if distance + _LEAST_SPARE_LETTERS > apart[0] or was_heard(new):
            break
        if distance <= _MOST_DIFFERENT * letters(heard) or was_heard(new[lead : len(new) - trail]):
            return lead, trail
    return 0, 0


def _was_heard(lattice: Callable[[], Lattice], beginnings: Iterable[Words], reading: Words) -> bool:
    return any(_margin(lattice(), begun, reading) <= _MOST_MARGIN for begun in beginnings)


def _margin(lattice: Lattice, begun: Words, reading: Words) -> float:
    """How much dearer it is to go on with `reading` than in the best way. With no words, to end there."""
    spelled = {fold(word): word for word in lattice.own_words[0]}
    words = [spelled.get(word, word) for word in (*begun, *reading)]
    best, bound = constrained_path(lattice, words[: len(begun)]), constrained_path(lattice, words, whole=not reading)
    return bound.cost - best.cost if best and bound else math.inf


def _said_alike(before: Words, old: Words, new: Words) -> bool:
    """As "15th" and "fifteenth" are, or "mg" and "milligrams"."""
    if max(len(old), len(new)) > _MOST_WORDS:
        return False
    return not _ways_to_say(before, old).isdisjoint(_ways_to_say(before, new))


def _ways_to_say(before: Sequence[str], words: Words) -> set[Words]:
    forms = spoken_forms([*before, *words], Language.named("en"))[len(before) :]
    return {words, *(sum(parts, ()) for parts in islice(product(*forms), _MOST_FORMS))}
