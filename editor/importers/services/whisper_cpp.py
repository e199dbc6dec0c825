"""whisper.cpp."""

import re
from bisect import bisect_right
from itertools import accumulate
from typing import Any

from editor.importers.passages import Passage, Word, probability, seconds, words_of
from editor.importers.services.whisper import continues
from models.text.words import bare

_SPECIAL_TOKEN = re.compile(r"\[_[A-Z]+_?\d*\]|<\|[^|]*\|>|\[BLANK_AUDIO\]|\[SPEAKER_TURN\]")


def whisper_cpp(document: Any) -> list[Passage]:
    passages, new_turn = list[Passage](), False
    spaced = any(segment["text"].startswith(" ") for segment in document["transcription"])
    for segment in document["transcription"]:
        text = _SPECIAL_TOKEN.sub("", segment["text"])
        speaker = None if segment.get("speaker") == "?" else segment.get("speaker")
        words = _timed_by_tokens(words_of(text, speaker=speaker), segment.get("tokens") or [])
        start, end = _offsets(segment)
        # With --max-len, a segment may be a part of a word.
        if spaced and words and passages and continues((last := passages[-1].words[-1]).text, text):
            passages[-1].words[-1] = last._replace(text=last.text + words.pop(0).text)
            passages[-1].end = passages[-1].end if words else end
        if words:
            passages.append(Passage(words, start, end, opens=new_turn))
        new_turn = bool(segment.get("speaker_turn_next"))
    return passages


def _offsets(item: Any) -> tuple[float | None, float | None]:
    offsets = item.get("offsets") or {}
    return seconds(offsets.get("from"), 0.001), seconds(offsets.get("to"), 0.001)


def _timed_by_tokens(words: list[Word], tokens: Any) -> list[Word]:
    """Tokens may split a character, so they give only times and confidences, never the spelling."""
    tokens = [token for token in tokens if token["text"].strip() and not _SPECIAL_TOKEN.fullmatch(token["text"])]
    ends = list(accumulate(len("".join(token["text"].split())) for token in tokens))
    letters = sum(len(word.text) for word in words)
    if not ends:
        return words
    timed, done = [], 0
    for word in words:
        first, last = (bisect_right(ends, at * ends[-1] // letters) for at in (done, done + len(word.text) - 1))
        done += len(word.text)
        sure = min((probability(t.get("p")) for t in tokens[first : last + 1] if bare(t["text"].strip())), default=1.0)
        timed.append(word._replace(start=_offsets(tokens[first])[0], end=_offsets(tokens[last])[1], confidence=sure))
    return timed
