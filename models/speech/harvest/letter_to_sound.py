"""Guesses how a new word sounds, by analogy with the pronouncing dictionary.

Each letter of the dictionary is first given its share of the word's phones: none, one or two. A new word's letter
then takes the sound that the same letter has in the most similar surroundings.
"""

import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from lattice.base.compiled import compiled

_LONGEST_WORD = 40
_SPELLING = re.compile(rf"[a-z']{{1,{_LONGEST_WORD}}}")
_ROUNDS = 4
_CONTEXT = 6
_VOTE_GROWTH = 7.0
"""Each further letter of agreement multiplies a vote by this."""

Codes = NDArray[np.int32]


def spelling(word: str) -> str:
    """The word without accents. Empty if it is not made of English letters."""
    letters = "".join(c for c in unicodedata.normalize("NFD", word) if not unicodedata.combining(c))
    return letters if _SPELLING.fullmatch(letters) else ""


class LetterToSound:
    def __init__(self, entries: Iterable[tuple[str, Sequence[str]]]) -> None:
        usable = [(word, phones) for word, phones in entries if _SPELLING.fullmatch(word)]
        usable = [(word, phones) for word, phones in usable if len(phones) <= 2 * len(word)]
        self._phones = ["", *sorted({phone for _, phones in usable for phone in phones})]
        number = {phone: index for index, phone in enumerate(self._phones)}
        self._letters = _codes(word for word, _ in usable)
        said = np.fromiter((number[phone] for _, phones in usable for phone in ("", *phones)), np.int32)
        self._sounds = _learned_sounds(self._letters, np.append(said, np.int32(0)), len(self._phones))
        self._places = {code: np.flatnonzero(self._letters == code) for code in range(1, 128)}

    def guess(self, word: str) -> list[str]:
        """Empty where the word cannot be said."""
        letters, base = _codes([spelling(word)]), len(self._phones)
        sound, phones = 0, []
        for at in range(1, len(letters) - 1):
            votes = np.zeros(base * base)
            _vote(letters, at, sound, self._letters, self._sounds, self._places[letters[at]], votes)
            sound = int(votes.argmax())
            phones += [self._phones[code] for code in divmod(sound, base) if code]
        return phones


def _codes(words: Iterable[str]) -> Codes:
    """With a zero around each word."""
    return np.frombuffer("\0".join(["", *words, ""]).encode(), np.uint8).astype(np.int32)


def _learned_sounds(letters: Codes, phones: Codes, base: int) -> Codes:
    """Each letter's sound: 0 for none, a phone, or a first phone times `base` plus a second."""
    letter_edges, phone_edges = np.flatnonzero(letters == 0), np.flatnonzero(phones == 0)
    counts = np.full((128, base * base), 0.01)
    # Words with as many phones as letters give a first idea of what each letter says.
    even = np.diff(letter_edges) == np.diff(phone_edges)
    even_letters = letters[:-1][np.repeat(even, np.diff(letter_edges))]
    np.add.at(counts, (even_letters, phones[:-1][np.repeat(even, np.diff(phone_edges))]), 1)
    counts[:, 0] = 0.1 * counts.sum(axis=1)
    sounds = np.zeros_like(letters)
    for _ in range(_ROUNDS):
        costs = -np.log(counts / counts.sum(axis=1, keepdims=True))
        _share_phones(letters, letter_edges, phones, phone_edges, costs, base, sounds)
        counts = np.bincount(letters * base * base + sounds, minlength=counts.size).reshape(counts.shape) + 0.01
    return sounds


@compiled
def _share_phones(
    letters: Codes,
    letter_edges: NDArray[np.intp],
    phones: Codes,
    phone_edges: NDArray[np.intp],
    costs: NDArray[np.float64],
    base: int,
    sounds: Codes,
) -> None:
    best = np.zeros((_LONGEST_WORD + 1, 2 * _LONGEST_WORD + 1))
    chosen = np.zeros((_LONGEST_WORD + 1, 2 * _LONGEST_WORD + 1), np.int32)
    for word in range(len(letter_edges) - 1):
        first_letter, first_phone = letter_edges[word], phone_edges[word]
        length, said = letter_edges[word + 1] - first_letter - 1, phone_edges[word + 1] - first_phone - 1
        for j in range(1, said + 1):
            best[0, j] = np.inf
        for i in range(1, length + 1):
            for j in range(said + 1):
                best[i, j], sound = np.inf, 0
                for taken in range(min(j, 2) + 1):
                    if taken:
                        sound += phones[first_phone + j - taken + 1] * (base if taken == 2 else 1)
                    cost = best[i - 1, j - taken] + costs[letters[first_letter + i], sound]
                    if cost < best[i, j] - 1e-9:
                        best[i, j], chosen[i, j] = cost, sound
        for i in range(length, 0, -1):
            sound = chosen[i, said]
            sounds[first_letter + i] = sound
            said -= (sound > 0) + (sound >= base)


@compiled
def _vote(
    word: Codes,
    at: int,
    sound_before: int,
    letters: Codes,
    sounds: Codes,
    places: NDArray[np.intp],
    votes: NDArray[np.float64],
) -> None:
    for place in places:
        vote = _VOTE_GROWTH if sounds[place - 1] == sound_before else 1.0
        for side in (-1, 1):
            for distance in range(1, _CONTEXT + 1):
                letter = word[at + side * distance]
                if letter != letters[place + side * distance]:
                    break
                vote *= _VOTE_GROWTH**2 if distance == 1 else _VOTE_GROWTH
                if letter == 0:
                    break
        votes[sounds[place]] += vote
