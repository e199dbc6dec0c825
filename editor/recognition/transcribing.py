"""The tasks of the recogniser's process that go through a whole recording.

Each sends ("read", seconds) as it goes, and ("found", result) for its results.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from editor.audio.decoding import Samples, decode, to_mono
from editor.recognition.expected import Expected
from models.speech.pauses import RATE

Send = Callable[[object], None]


def recognise(send: Send, audio: str, model: str, language: str | None, expected: list[Any], threads: int) -> None:
    """Finds, for each window of speech, the language so far, how sure that is, and what was recognised."""
    from models.speech.detection import speech_windows
    from models.speech.whisper.model import Whisper
    from models.speech.whisper.recogniser import Recogniser

    whisper = Whisper(Path(model), threads)
    recogniser = Recogniser(whisper, partial(Expected(*expected).terms, whisper.tokens), language)
    for speech in speech_windows(_mono_blocks(audio, send)):
        for result in recogniser.recognise(speech):
            send(("found", (recogniser.language, recogniser.certainty, result)))


def find_voices(send: Send, audio: str, speakers: int | None) -> None:
    from models.speech.speakers.turns import find_turns

    for turn in find_turns(_mono_blocks(audio, send), speakers):
        send(("found", turn))


def _mono_blocks(audio: str, send: Send) -> Iterator[Samples]:
    read = 0
    for block in decode(Path(audio), RATE):
        yield to_mono(block)
        read += len(block)
        send(("read", read / RATE))
