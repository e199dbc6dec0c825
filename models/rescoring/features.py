"""The features of each candidate for a slot, as numbers for a `Ranker`. Each name stands beside its formula.

The caps and divisors inside a formula only keep its values near those of the others, as one prior holds all weights.
To change one is to change what the shipped and stored weights mean. A word "stands" if it is the hypothesis's own.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import inf, log, log1p

import numpy as np

from lattice.base.arrays import Doubles
from models.rescoring.aligner import COMPOUND_JOINT, END
from models.rescoring.candidates import SURE, WordSlot
from models.rescoring.diff import common_start
from models.rescoring.sound import distances, letters, sound_key
from models.rescoring.starting_weights import STARTING_WEIGHTS
from models.text.words import is_noise

_BLANK = dict.fromkeys(STARTING_WEIGHTS, 0.0)
_FLOOR = 1e-4
"""The probability given to a word that the lattice lacks, so that it has a logarithm."""
_LOG_CENTRE = 4
"""Puts 0 near the middle between the logarithms of the floor and of certainty."""
_WIDEST_MARGIN = 8.0
"""In nats. It also stands for the margin where the text's word has no path."""
_TEXT_AS_RUN = 0.1
"""The probability given to the text's own sound, beside the runs that the lattice holds."""
_LETTERS_LOST_PER_ERROR = 2.5
_SHORTEST_TELLING = 6
"""In letters. A shorter word that was wrong once, or was missed once, is no pattern."""
_MOST_SKIPPED = 3
_WORDS_BETWEEN_REPEATS = 2000
"""Turns a word's count into a rough frequency."""
_FIRST_IDEOGRAPH = "\u2e80"

FeatureValues = dict[str, float]
"""Values by their feature's name. Those left out are 0."""


def features(slot: WordSlot, words: Sequence[str]) -> Doubles:
    """A row for each word, and a last row for "none of these". Columns are as in STARTING_WEIGHTS."""
    posterior, spans = slot.posterior, slot.spans
    keys = [sound_key(word) for word in words]
    apart = distances(keys, spans + [run.key for run in posterior.runs] or [""])
    weights = np.array([_TEXT_AS_RUN] * len(spans) + [run.probability for run in posterior.runs] or [1.0])
    likeness = np.log(np.exp(-apart) @ weights + _FLOOR).tolist()
    from_text = apart[:, : max(1, len(spans))]
    measures = likeness, apart.min(axis=1).tolist(), from_text.min(axis=1).tolist(), from_text.argmin(axis=1).tolist()
    phrases = _phrase_matches(slot)
    compounds = (COMPOUND_JOINT.split(word) for word in (slot.ahead[0], *posterior.likeliest[:3]))
    first_parts = {parts[0] for parts in compounds if len(parts) > 1}
    rows = []
    for word, key, alike, nearest, text_distance, span in zip(words, keys, *measures, strict=True):
        matched = _letters_matched(key, nearest)
        row = {
            **_BLANK,
            **_from_lattice(slot, word, alike, matched),
            **_from_search(slot, word),
            **_from_text(slot, word, text_distance / max(letters(key), 2.0)),
            **_from_memory(slot, word, span + 1, matched, phrases.get(word, 0.0)),
            **_from_spelling(slot, word, word in first_parts, letters(key)),
        }
        rows.append(list(row.values()))
    rows.append(list((_BLANK | _for_none(slot)).values()))
    return np.array(rows, np.float64)


def _letters_matched(key: str, distance: float) -> float:
    """A long word that nearly matches says more than a short one that does exactly."""
    return max(0.0, letters(key) - _LETTERS_LOST_PER_ERROR * distance)


def _from_lattice(slot: WordSlot, word: str, likeness: float, matched: float) -> FeatureValues:
    posterior = slot.posterior
    probability = posterior.next_words.get(word, 0.0)
    logarithm = log(probability + _FLOOR)
    return {
        "lattice log probability": logarithm,
        "lattice log probability, just after a fix": slot.after_fix * (logarithm + _LOG_CENTRE) / 2,
        "lattice probability": probability,
        "lattice probability, just after a fix that it holds": slot.after_fix * slot.fit * probability,
        "lattice log probability, after a word that it lacks": (1 - slot.fit) * (logarithm + _LOG_CENTRE) / 2,
        "likeliest in the lattice": word == posterior.likeliest[0],
        "off the lattice": not probability,
        "elsewhere in the lattice": not probability and slot.sources.aligner.holds(word),
        "heard at this time": log(posterior.heard_near.get(word, 0.0) + probability + _FLOOR) + _LOG_CENTRE,
        "sounds like the lattice": likeness,
        "letters matched": 0.0 if probability else matched,
    }


def _from_search(slot: WordSlot, word: str) -> FeatureValues:
    detour = slot.detour
    if detour is None:
        return {}
    margin = log1p(min(detour.margin, _WIDEST_MARGIN))
    if word == detour.word:
        return {
            "the search's word": 1,
            "the search's word, by its margin": margin,
            "the search's word, the text's having no path": detour.margin == inf,
            "the search's word, just after rejoining": not detour.firm,
        }
    stands = word == slot.ahead[0]
    return {"stands, against the search": stands, "stands, against the search's margin": stands * margin}


def _from_text(slot: WordSlot, word: str, unlikeness: float) -> FeatureValues:
    either: FeatureValues = {"repeats a word": word == slot.before[1] != END, "ends the segment": word == END}
    current = slot.ahead[0]
    if word == current:
        return either | {
            "stands": 1,
            "stands, just after a fix": slot.after_fix,
            "stands, and sure": slot.posterior.next_words.get(word, 0.0) > SURE,
            "stands, by its confidence": log((slot.confidence + 0.01) / (1.01 - slot.confidence)),
            "stands, by the doubt around it": slot.doubt_around,
            "stands, by recent fixes": slot.trouble,
        }
    either |= {
        "begins as the text does": min(common_start(word, current), 5) / 2,
        "differs in length from the text": min(abs(len(word) - len(current)), 6) / 3,
        "was just taken out": word in slot.taken_out,
    }
    if word in slot.ahead[: _MOST_SKIPPED + 1]:
        return either | {"skips words": slot.ahead.index(word)}
    return either | {"unlike the text": unlikeness, "sounds as the text does": not unlikeness}


def _from_memory(slot: WordSlot, word: str, covered: int, matched: float, phrase_matched: float) -> FeatureValues:
    memory, drafted, ahead = slot.sources.memory, slot.sources.drafted_elsewhere, slot.ahead
    said, (earlier, previous) = memory.known.said.get, slot.before
    at = ahead.index(word) + 1 if word in ahead[: _MOST_SKIPPED + 1] else 0
    following = ahead[at : at + 1] if at else ahead[1:2] + ahead[covered : covered + 1]
    confirmed, pair = said((word,), 0), said((previous, word), 0)
    fix = slot.fixes.get(word)
    times_fixed, share = (memory.known.fixes[fix], slot.share_fixed(fix)) if fix else (1, 0.0)
    long_fix = min(1.0, max(0.0, len("".join(fix[0] + fix[1])) / 6 - 1)) if fix else 0.0
    chance = len(word) < _SHORTEST_TELLING
    listed, off_lattice = word in memory.glossary, word not in slot.posterior.next_words
    onward = slot.posterior.following(word)
    share_after = pair / (said((previous,), 0) + 1) if previous else 0.0
    return {
        "was confirmed": confirmed > 0,
        "times confirmed": log1p(confirmed),
        "times typed": log1p(max(0, memory.fixed_to.get(word, 0) - chance)),
        "times wrong": log1p(max(0, memory.known.wrong.get((word,), 0) - chance) / (1 + confirmed / 4)),
        "confirmed after this word": log1p(pair),
        "share after this word": share_after,
        "confirmed after these two": said((earlier, previous, word), 0) > 0,
        "confirmed before the next word": log1p(max([said((word, after), 0) for after in following], default=0)),
        "confirmed mostly after this word": log1p(_WORDS_BETWEEN_REPEATS * share_after / (confirmed + 1)) / 3,
        "times confirmed, off the lattice": off_lattice * log1p(confirmed),
        "confirmed after this word, off the lattice": off_lattice * log1p(pair),
        "was confirmed, by its length": (confirmed > 0) * min(len(word), 10) / 5,
        "leads on to a confirmed word": onward is not None and (onward == END or said((onward,), 0) > 0),
        "drafted before the word that it leads on to": 0.0 if onward is None else log1p(drafted((word, onward))),
        "drafted elsewhere": 0.0 if word == END else log1p(drafted((word,))),
        "drafted after this word": log1p(drafted((previous, word))),
        "drafted before the next word": log1p(max([drafted((word, after)) for after in following], default=0)),
        "begins a phrase that sounds so": phrase_matched,
        "times this mistake was fixed": log(times_fixed),
        "share of this repeated mistake": share if times_fixed > 1 else 0.0,
        "share of this long mistake": share * long_fix,
        "in the glossary": listed,
        "in the glossary, by letters matched": listed * matched,
    }


def _from_spelling(slot: WordSlot, word: str, is_part: bool, length: float) -> FeatureValues:
    sources, previous = slot.sources, slot.before[1]
    vocabulary, on_lattice = sources.vocabulary, word in slot.posterior.next_words
    commonness = min(log1p(vocabulary.counts.get(word, 0)), 6.0)
    return {
        "unknown word": word != END and word not in vocabulary and (word,) not in sources.memory.known.said,
        "common in such documents, but off the lattice": 0.0 if on_lattice else commonness,
        "compound": COMPOUND_JOINT.search(word) is not None,
        "part of a compound": is_part,
        "noise": is_noise(word),
        "change of script": bool(word and previous) and (word < _FIRST_IDEOGRAPH) != (previous < _FIRST_IDEOGRAPH),
        "length": length / 5,
    }


def _for_none(slot: WordSlot) -> FeatureValues:
    posterior, current = slot.posterior, slot.ahead[0]
    return {
        "none of these": 1,
        "none, the lattice unsure": 1 - posterior.next_words[posterior.likeliest[0]],
        "none, just after a fix": slot.after_fix,
        "none, after a word that the lattice lacks": 1 - slot.fit,
        "none, the text's word unconfirmed": current != END and (current,) not in slot.sources.memory.known.said,
        "none, at the end": current == END,
    }


def _phrase_matches(slot: WordSlot) -> dict[str, float]:
    """For the first word of each remembered pair that sounds like the words ahead, how many letters say so."""
    memory = slot.sources.memory
    pairs = [pair for pair in memory.sounding_like(slot.spans[:3]) if len(pair) > 1 and pair in memory.known.said]
    if not pairs:
        return {}
    keys = ["".join(map(sound_key, pair)) for pair in pairs]
    rows = zip(pairs, keys, distances(keys, slot.spans).min(axis=1).tolist(), strict=True)
    return dict(sorted((pair[0], _letters_matched(key, apart)) for pair, key, apart in rows))
