"""Makes a job's source from a recording, with Whisper."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from editor.assist.glossary import listed_words
from editor.assist.profiles import profile_in_use
from editor.clock import short_time
from editor.document.source import Recording, Source, SourceSegment
from editor.document.tokens import INAUDIBLE
from editor.importers.naming import recording_id
from editor.importers.recording import allowed_seconds, id_of_segment
from editor.kinds import kind_of_profile
from editor.recognition.expected import Expected, clinical_words, expected_words
from editor.recognition.process import RecogniserProcess, Stopped
from lattice.base.cores import usable_cores
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress, no_progress
from models.draft.phrasing import Phrasing
from models.draft.stream import Heard
from models.speech.speakers.turns import Turn, voices_of
from models.speech.whisper.catalogue import model_reference
from models.speech.whisper.hearing import Hearing, Recognised, confidences, rivals_from_json
from models.speech.whisper.lattices import rival_lattice
from models.text.english import english_words
from models.text.scripts import is_unspaced, runs_on_after_pause, split_run
from models.text.words import bare

_SHARE_OF_WORDS = 0.6
"""Of the work, where voices are told apart too."""
_NOTABLE_SECONDS = 5.0
_SURE_OF_LANGUAGE = 0.7
_OTHER_LANGUAGE = "If it is in another language, use a multilingual model, such as base, and name the language."


def transcribe_with_whisper(
    path: Path,
    model: Path,
    progress: Progress = no_progress,
    *,
    profile: str | None = None,
    glossary: Sequence[str] = (),
    speakers: int | None = None,
    language: str | None = None,
) -> Source:
    """`model` is a faster-whisper model folder. With no profile, only `glossary` is expected."""
    seconds, share = allowed_seconds(path), 1.0 if speakers == 1 else _SHARE_OF_WORDS
    recording, reference = Recording(recording_id(path), path.resolve()), model_reference(model)
    source = Source(path.stem, [recording], [])
    phrasing = Phrasing.load(profile_in_use(profile)) if profile else None
    expected = expected_words(phrasing, listed_words(glossary, kind_of_profile(profile), verbatim=not profile))

    def hearing(read: float) -> None:
        progress("Recognising speech", share * min(1.0, read / max(seconds, 1.0)))

    def telling_apart(read: float) -> None:
        progress("Telling voices apart", share + (1 - share) * min(1.0, read / max(seconds, 1.0)))

    language = _recognise(source, path, model, language, expected, hearing)
    source.facts.update(engine="whisper", model=reference, language=language)
    source.findings.append(f"Recognised by Whisper with the model {reference}, in the language “{language}”.")
    if speakers != 1:
        _tell_voices_apart(source, path, speakers, telling_apart)
    source.vocabulary = _vocabulary(source, expected, language)
    progress("Recognising speech", 1.0)
    return source


def _found(task: str, path: Path, report: Callable[[float], None], **arguments: object) -> Iterator[Any]:
    """A task's results. `report` is told often how many seconds have been read."""
    read = 0.0
    with closing(RecogniserProcess()) as process:
        try:
            for kind, content in process.ask(task, lambda: report(read), audio=str(path), **arguments):  # noqa: B023
                if kind == "read":
                    read = content
                else:
                    yield content
        except Stopped as error:
            raise RedraftError(
                f"{path}, near {short_time(read)}: {error} Try again, or use a smaller model."
            ) from error


def _recognise(
    source: Source, path: Path, model: Path, language: str | None, expected: Expected, report: Callable[[float], None]
) -> str:
    """Adds the segments. Gives the language."""
    threads = os.environ.get("OMP_NUM_THREADS", "")
    options = {"model": str(model), "language": language, "expected": expected}
    count = int(threads) if threads.isdecimal() and int(threads) else usable_cores()
    unheard, sure, last = 0.0, 1.0, ""
    for spoken, certainty, row in _found("recognise", path, report, threads=count, **options):
        language, sure, result = spoken, certainty, Recognised(*row)
        source.segments.append(_segment(source.recordings[0].id, result, last))
        last = "".join(result.words[-1:])
        unheard += 0.0 if result.words else result.duration_seconds
    if not source.segments:
        raise RedraftError(f"No speech was found in {path}.")
    if all(segment.lattice is None for segment in source.segments):
        raise RedraftError(f"No English speech could be made out in {path}. {_OTHER_LANGUAGE}")
    if unheard > _NOTABLE_SECONDS:
        unclear = f"{unheard:.0f} seconds of speech in {path.name} could not be made out, and stand as {INAUDIBLE}."
        source.warnings.append(f"{unclear} {_OTHER_LANGUAGE}")
    if sure < _SURE_OF_LANGUAGE:
        source.warnings.append(
            f"The language of {path.name}, “{language}”, is a guess. If it is wrong, name the right one."
        )
    return language or "en"


def _segment(recording: str, result: Recognised, last: str) -> SourceSegment:
    """`last` is the word before it."""
    offset, seconds, rivals = result.offset_seconds, result.duration_seconds, rivals_from_json(result.rivals)
    name = id_of_segment(recording, offset)
    if not result.words:
        return SourceSegment(
            name, recording, offset, seconds, None, words=[Heard(INAUDIBLE, offset, offset + seconds, 0.0)]
        )
    words = [
        Heard(word, offset + start, offset + end, sure)
        for word, (start, end), sure in zip(result.words, result.times, confidences(result.words, rivals), strict=True)
    ]
    lattice = rival_lattice(result.words, [end for _, end in result.times], rivals, seconds)
    return SourceSegment(
        name,
        recording,
        offset,
        seconds,
        lattice,
        words=words,
        guessed=result.guessed,
        hearing=Hearing(result.words, rivals),
        joined={*result.joined, *(at for at, pair in enumerate(pairwise([last, *result.words])) if _closes_up(*pair))},
    )


def _closes_up(before: str, after: str) -> bool:
    """Whisper puts a blank at a pause even in Chinese and Japanese. Only one that parts two numbers or names stays."""
    parted = len(split_run(before + after)) > 1
    return is_unspaced(before) and is_unspaced(after) and runs_on_after_pause(before, after) and parted


def _vocabulary(source: Source, expected: Expected, language: str) -> list[str]:
    """Many rivals are no words. Those that may be names count, and so do all where there is no dictionary."""
    rivals = (rival for segment in source.segments if segment.hearing for rival in segment.hearing.rivals)
    words = [word for rival in rivals for word in rival.words if language != "en" or not word.islower()]
    words += [word.word for word in _words(source)]
    if language == "en":
        words += [*expected.used, *(clinical_words() if expected.clinical else ())]
    return sorted(set(map(bare, words)).union(english_words() if language == "en" else ()) - {""})


def _words(source: Source) -> list[Heard]:
    return [word for segment in source.segments for word in segment.words or ()]


def _tell_voices_apart(source: Source, path: Path, speakers: int | None, report: Callable[[float], None]) -> None:
    """The words are worth having even where this fails."""
    try:
        turns = [Turn(*turn) for turn in _found("find_voices", path, report, speakers=speakers)]
    except RedraftError as error:
        source.warnings.append(f"Speakers were not told apart. {error}")
        return
    voices = voices_of([(word.start or 0.0, word.end or 0.0, word.word) for word in _words(source)], turns)
    names = {voice: f"Speaker {number}" for number, voice in enumerate(dict.fromkeys(voices), 1)}
    source.findings.append(
        f"{len(names)} voices were told apart."
        if len(names) > 1
        else "One voice was found. If more people speak, import it again with their number."
    )
    supply = iter(voices)
    for index, segment in enumerate(source.segments if len(names) > 1 else ()):
        own = [names[next(supply)] for _ in segment.words or ()]
        turns_here = {at: name for at, name in enumerate(own) if at and name != own[at - 1]}
        source.segments[index] = replace(segment, speaker=own[0], later_turns=turns_here)
