"""The JSON of recognisers that run on the user's computer: Whisper and its kin, whisper.cpp and Vosk."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

from editor.importers.passages import Passage, Word, number, probability, seconds, word_of, words_of
from models.text.words import bare

_SPECIAL_TOKEN = re.compile(r"\[_[A-Z]+_?\d*\]|<\|[^|]*\|>|\[BLANK_AUDIO\]|\[SPEAKER_TURN\]")


def whisper(document: Any) -> Iterator[Passage]:
    """Also WhisperX, whisper-timestamped, OpenAI's service and the Transformers pipeline."""
    segments = document.get("segments") or document.get("chunks") or []
    loose = document.get("words") or ([] if segments else document.get("word_segments"))
    if loose and not any(segment.get("words") for segment in segments):
        yield Passage(_punctuated([_whisper_word(word, None) for word in loose], document.get("text") or ""))
        return
    if not segments:
        yield Passage(words_of(document.get("text") or ""))
    for segment in segments:
        speaker = segment.get("speaker")
        words = _rejoined([_whisper_word(word, speaker) for word in segment.get("words") or ()])
        start, end = segment.get("timestamp") or (segment.get("start"), segment.get("end"))
        sure = segment.get("confidence", segment.get("avg_logprob"))
        yield Passage(words or words_of(segment["text"], sure, speaker), seconds(start), seconds(end))


def _whisper_word(word: Any, speaker: object) -> Word:
    sure = next((word[key] for key in ("probability", "score", "confidence") if key in word), None)
    text = word["word"] if "word" in word else word["text"]
    return word_of(text, word.get("start"), word.get("end"), sure, word.get("speaker", speaker))


def _rejoined(pieces: list[Word]) -> list[Word]:
    """Where words carry their leading space, one without it, such as "-female", belongs to the word before."""
    if not any(piece.text.startswith(" ") for piece in pieces):
        return pieces
    words: list[Word] = []
    for piece in pieces:
        if words and _continues(words[-1].text, piece.text):
            last = words[-1]
            sure = min(last.confidence, piece.confidence)
            words[-1] = last._replace(text=last.text + piece.text, end=piece.end, confidence=sure)
        else:
            words.append(piece)
    return words


def _continues(before: str, piece: str) -> bool:
    """Scripts that are written without spaces keep the recogniser's division."""
    return len(before) < 60 and not piece[:1].isspace() and piece[:1] < "\u0e00"


def _punctuated(words: list[Word], text: str) -> list[Word]:
    """OpenAI's service gives times for bare words, and punctuation only in the whole text."""
    written, at, result = text.split(), 0, []
    for word in words:
        near = range(at, min(at + 4, len(written)))
        found = next((place for place in near if bare(written[place]) == bare(word.text.strip())), None)
        result.append(word if found is None else word._replace(text=written[found]))
        at = at if found is None else found + 1
    return result


def whisper_cpp(document: Any) -> list[Passage]:
    passages, new_turn = list[Passage](), False
    spaced = any(segment["text"].startswith(" ") for segment in document["transcription"])
    for segment in document["transcription"]:
        text = _SPECIAL_TOKEN.sub("", segment["text"])
        speaker = None if segment.get("speaker") == "?" else segment.get("speaker")
        words = _timed_by_tokens(words_of(text, speaker=speaker), segment.get("tokens") or [])
        start, end = _offsets(segment)
        # With --max-len, a segment may be a part of a word.
        if spaced and words and passages and _continues((last := passages[-1].words[-1]).text, text):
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


def vosk(document: Any) -> Iterator[Passage]:
    """One message of a stream. Partial results are superseded by the one that follows them."""
    best, *others = document.get("alternatives") or [document]
    words = [word_of(w["word"], w.get("start"), w.get("end"), w.get("conf")) for w in best.get("result") or ()]
    top = number(best.get("confidence")) or 0.0
    # An alternative's "confidence" is a log likelihood.
    rivals = [(word_of(other["text"]).text, top - (number(other.get("confidence")) or 0.0)) for other in others]
    yield Passage(words or words_of(best.get("text") or ""), rivals=rivals, opens=True)
