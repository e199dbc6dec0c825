"""The tasks of the recogniser's process while a job is open: what else could have been said along the typist's text."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any

from editor.audio.cache import cached_audio
from editor.audio.decoding import resampled, to_mono
from editor.recognition.expected import Expected
from lattice.base.cores import lower_priority
from lattice.base.errors import RedraftError
from models.speech.pauses import RATE
from models.speech.whisper.grouping import Grouped
from models.speech.whisper.hearing import REACH, distinct
from models.speech.whisper.model import Whisper, prompt_from
from models.speech.whisper.rivals import rivals_along, rivals_at, rivals_starting
from models.speech.whisper.terms import Terms
from models.speech.whisper.tree import TokenTree
from models.text.scripts import is_unspaced

_LONGEST_SECONDS = 30
_KEPT_WINDOWS = 3
_WORDS_TO_REJOIN = 10

_Excerpt = tuple[str, int | None, float, float]
"""A recording, its channel, and the seconds at which a segment starts and ends."""


class _Listener:
    def __init__(self, whisper: Whisper, language: str, terms: Terms) -> None:
        self._whisper, self._language, self.terms = whisper, language, terms
        self._tree = lru_cache(_KEPT_WINDOWS)(self._listen)
        self.forced = lru_cache(1)(self._forced)

    def _listen(self, excerpt: _Excerpt) -> TokenTree:
        path, channel, start, end = excerpt
        audio = cached_audio(Path(path))
        block = audio.read(round(start * audio.rate), round(min(end, start + _LONGEST_SECONDS) * audio.rate))
        if not len(block) or (channel or 0) >= audio.channels:
            raise RedraftError(f"{path} lacks this part of the recording.")
        return self._whisper.listen(resampled(to_mono(block, channel), audio.rate, RATE))

    def _forced(self, excerpt: _Excerpt, context: tuple[str, ...], words: tuple[str, ...], opening: int) -> Grouped:
        window = self._whisper.window(self._tree(excerpt).fresh(), self._language, prompt_from(context, self._language))
        return Grouped(window, words, opening=opening)


_listeners: list[_Listener] = []


def prepare(send: Callable[[object], None], model: str, language: str, expected: list[Any], threads: int) -> None:
    lower_priority(5)  # Typing and sound come first.
    whisper = Whisper(Path(model), threads)
    _listeners[:] = [_Listener(whisper, language, Expected(*expected).terms(whisper.tokens, language))]


def answer(
    send: Callable[[object], None],
    excerpt: list[Any],
    context: list[str],
    words: list[str],
    place: int,
    letters: str | None,
) -> None:
    """Sends the rivals from `place` on. With `letters`, even empty, those of that place alone, sought harder.

    It sends nothing where the sound cannot be read.
    """
    (listener,) = _listeners
    terms = listener.terms
    # What is typed begins at the place, even where Whisper would have one token for both sides of it.
    opening = place if letters and any(map(is_unspaced, words)) else 0
    try:
        own = tuple(words[: place + REACH + _WORDS_TO_REJOIN])
        grouped = listener.forced(tuple(excerpt), tuple(context), own, opening)
    except RedraftError:
        return
    text, places = grouped.text, grouped.groups_of(place, place + (REACH if letters is None else 1))
    if place > len(grouped.words):
        send([])
    elif letters:
        expected = terms.starting_with(text, places.start, letters)
        send(grouped.rivals(rivals_starting(text, places.start, letters.replace("’", "'"), expected), trim=False))
    else:
        found = rivals_along(text, places) if letters is None else rivals_at(text, places.start)
        send(grouped.rivals(distinct([*terms.judged(found, text.words), *terms.rivals(text, places)])))
