"""Whisper and its kin."""

from collections.abc import Iterator
from typing import Any

from editor.importers.passages import Passage, Word, seconds, word_of, words_of
from models.text.words import bare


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
        if words and continues(words[-1].text, piece.text):
            last = words[-1]
            sure = min(last.confidence, piece.confidence)
            words[-1] = last._replace(text=last.text + piece.text, end=piece.end, confidence=sure)
        else:
            words.append(piece)
    return words


def continues(before: str, piece: str) -> bool:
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
