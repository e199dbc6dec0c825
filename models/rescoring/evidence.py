"""The evidence for each word that could come next, as numbers for a `Ranker`."""

from __future__ import annotations

from collections.abc import Sequence
from math import log, log1p

import numpy as np

from lattice.base.arrays import Doubles
from models.rescoring.candidates import Place
from models.rescoring.sound import distances, letters, sound_key
from models.rescoring.walker import COMPOUND_JOINT, END
from models.text.words import is_noise

# Each feature with the weight that fitting starts from and is drawn towards. Where the training data holds no case
# of a feature, as of a glossary, this is its weight until a job teaches another.
_FROM_LATTICE = {
    "lattice log probability": 0.6,
    "lattice log probability, just after a fix": 0.0,
    "lattice probability": 1.0,
    "lattice probability, just after a fix that it holds": 1.0,
    "lattice log probability, after a word that it lacks": 0.0,
    "likeliest in the lattice": 0.0,
    "off the lattice": -1.0,
    "elsewhere in the lattice": 0.5,
    "heard at this time": 0.0,
    "sounds like the lattice": 0.3,
    "letters matched": 0.3,
}
_FROM_TEXT = {
    "stands": 0.5,
    "stands, just after a fix": 0.0,
    "stands, and sure": 0.5,
    "stands, by its confidence": 0.2,
    "stands, by the doubt around it": -1.0,
    "stands, by recent fixes": 0.0,
    "unlike the text": 0.0,
    "sounds as the text does": 0.5,
    "skips words": -0.3,
    "repeats a word": -1.0,
    "ends the segment": 0.0,
}
_FROM_MEMORY = {
    "was confirmed": 0.7,
    "times confirmed": 0.0,
    "times typed": 0.3,
    "times wrong": -0.8,
    "confirmed after this word": 0.8,
    "share after this word": 1.0,
    "confirmed after these two": 0.7,
    "confirmed before the next word": 0.8,
    "drafted elsewhere": 0.1,
    "drafted after this word": 0.4,
    "drafted before the next word": 0.2,
    "begins a phrase that sounds so": 0.3,
    "times this mistake was fixed": 0.3,
    "share of this repeated mistake": 0.5,
    "share of this long mistake": 3.0,
    "in the glossary": 2.0,
    "in the glossary, by letters matched": 0.5,
}
_FROM_SPELLING = {
    "unknown word": -2.0,
    "common in such documents, but off the lattice": 0.3,
    "compound": -0.5,
    "part of a compound": 1.0,
    "noise": -1.0,
    "change of script": -1.0,
    "length": 0.0,
}
_FOR_NONE = {
    "none of these": -1.5,
    "none, the lattice unsure": 1.5,
    "none, just after a fix": 0.5,
    "none, after a word that the lattice lacks": 0.5,
    "none, the text's word unconfirmed": 0.5,
    "none, at the end": -1.0,
}
FEATURES = _FROM_LATTICE | _FROM_TEXT | _FROM_MEMORY | _FROM_SPELLING | _FOR_NONE

_FLOOR = 1e-4
_FIRST_IDEOGRAPH = "\u2e80"

Row = tuple[float, ...]


def features(place: Place, words: Sequence[str]) -> Doubles:
    """A row for each word, in the order of FEATURES, and a last row for "none of these"."""
    spot, spans = place.spot, place.spans
    keys = [sound_key(word) for word in words]
    apart = distances(keys, spans + [run.key for run in spot.runs] or [""])
    weights = np.array([0.1] * len(spans) + [run.probability for run in spot.runs] or [1.0])
    likeness = np.log(np.exp(-apart) @ weights + _FLOOR).tolist()
    from_text = apart[:, : max(1, len(spans))]
    measures = likeness, apart.min(axis=1).tolist(), from_text.min(axis=1).tolist(), from_text.argmin(axis=1).tolist()
    phrases = _phrase_matches(place)
    compounds = (COMPOUND_JOINT.split(word) for word in (place.ahead[0], *spot.likeliest[:3]))
    first_parts = {parts[0] for parts in compounds if len(parts) > 1}
    unused = (0.0,) * len(_FOR_NONE)
    rows = []
    for word, key, alike, nearest, text_distance, span in zip(words, keys, *measures, strict=True):
        matched = _letters_matched(key, nearest)
        rows.append(
            _from_lattice(place, word, alike, matched)
            + _from_text(place, word, text_distance / max(letters(key), 2.0))
            + _from_memory(place, word, span + 1, matched, phrases.get(word, 0.0))
            + _from_spelling(place, word, word in first_parts, letters(key))
            + unused
        )
    rows.append((0.0,) * (len(FEATURES) - len(_FOR_NONE)) + _for_none(place))
    return np.array(rows, np.float64)


def _letters_matched(key: str, distance: float) -> float:
    """A long word that nearly matches says more than a short one that does exactly."""
    return max(0.0, letters(key) - 2.5 * distance)


def _from_lattice(place: Place, word: str, likeness: float, matched: float) -> Row:
    spot = place.spot
    probability = spot.next_words.get(word, 0.0)
    logarithm = log(probability + _FLOOR)
    return (
        logarithm,
        place.after_fix * (logarithm + 4) / 2,
        probability,
        place.after_fix * place.fit * probability,
        (1 - place.fit) * (logarithm + 4) / 2,
        word == spot.likeliest[0],
        not probability,
        not probability and place.knowledge.walker.holds(word),
        log(spot.heard_near.get(word, 0.0) + probability + _FLOOR) + 4,
        likeness,
        0.0 if probability else matched,
    )


def _from_text(place: Place, word: str, unlikeness: float) -> Row:
    repeats, ends = word == place.before[1] != END, word == END
    if word == place.ahead[0]:
        sure = place.spot.next_words.get(word, 0.0) > 0.9
        odds = log((place.confidence + 0.01) / (1.01 - place.confidence))
        return 1, place.after_fix, sure, odds, place.doubt_around, place.trouble, 0, 0, 0, repeats, ends
    skipped = place.ahead.index(word) if word in place.ahead[:4] else 0
    return 0, 0, 0, 0, 0, 0, 0 if skipped else unlikeness, not skipped and not unlikeness, skipped, repeats, ends


def _from_memory(place: Place, word: str, covered: int, matched: float, phrase_matched: float) -> Row:
    memory, drafted, ahead = place.knowledge.memory, place.knowledge.drafted_elsewhere, place.ahead
    said, (earlier, previous) = memory.known.said.get, place.before
    at = ahead.index(word) + 1 if word in ahead[:4] else 0
    following = ahead[at : at + 1] if at else ahead[1:2] + ahead[covered : covered + 1]
    confirmed, pair = said((word,), 0), said((previous, word), 0)
    fix = place.fixes.get(word)
    share = place.share_fixed(fix) if fix else 0.0
    chance = len(word) < 6  # A short word that was wrong once, or was missed once, is no pattern.
    listed = word in memory.glossary
    return (
        confirmed > 0,
        log1p(confirmed),
        log1p(max(0, memory.fixed_to.get(word, 0) - chance)),
        log1p(max(0, memory.known.wrong.get((word,), 0) - chance) / (1 + confirmed / 4)),
        log1p(pair),
        pair / (said((previous,), 0) + 1) if previous else 0.0,
        said((earlier, previous, word), 0) > 0,
        log1p(max([said((word, after), 0) for after in following], default=0)),
        0.0 if word == END else log1p(drafted((word,))),
        log1p(drafted((previous, word))),
        log1p(max([drafted((word, after)) for after in following], default=0)),
        phrase_matched,
        log(memory.known.fixes[fix]) if fix else 0.0,
        share if fix and memory.known.fixes[fix] > 1 else 0.0,
        share * min(1.0, max(0.0, len("".join(fix[0] + fix[1])) / 6 - 1)) if fix else 0.0,
        listed,
        listed * matched,
    )


def _from_spelling(place: Place, word: str, is_part: bool, length: float) -> Row:
    knowledge, previous = place.knowledge, place.before[1]
    return (
        word != END and word not in knowledge.vocabulary and (word,) not in knowledge.memory.known.said,
        0.0 if word in place.spot.next_words else min(log1p(knowledge.vocabulary.counts.get(word, 0)), 6.0),
        COMPOUND_JOINT.search(word) is not None,
        is_part,
        is_noise(word),
        bool(word and previous) and (word < _FIRST_IDEOGRAPH) != (previous < _FIRST_IDEOGRAPH),
        length / 5,
    )


def _for_none(place: Place) -> Row:
    spot, current = place.spot, place.ahead[0]
    unconfirmed = current != END and (current,) not in place.knowledge.memory.known.said
    return 1, 1 - spot.next_words[spot.likeliest[0]], place.after_fix, 1 - place.fit, unconfirmed, current == END


def _phrase_matches(place: Place) -> dict[str, float]:
    """For the first word of each remembered pair that sounds like the words ahead, how many letters say so."""
    memory = place.knowledge.memory
    pairs = [pair for pair in memory.sounding_like(place.spans[:3]) if len(pair) > 1 and pair in memory.known.said]
    if not pairs:
        return {}
    keys = ["".join(map(sound_key, pair)) for pair in pairs]
    rows = zip(pairs, keys, distances(keys, place.spans).min(axis=1).tolist(), strict=True)
    return dict(sorted((pair[0], _letters_matched(key, apart)) for pair, key, apart in rows))
