"""What is done to the passages of every transcript, whatever its format."""

from dataclasses import replace
from itertools import pairwise
from pathlib import PureWindowsPath
from statistics import median

from editor.clock import short_time
from editor.document.direction import order_warning, read_in_safe_order
from editor.document.tokens import without_overrides
from editor.importers.naming import id_from
from editor.importers.passages import Passage, Word
from editor.importers.report import Report, some
from editor.importers.written import as_written, running_words, unwritten_warning
from lattice.base.damage import DAMAGED, with_damage_shown
from lattice.base.warning_kinds import DamageWarning

_SLACK_SECONDS = 2.0
_SLOWEST_WORD_SECONDS = 30.0


def settled(passages: list[Passage], name: str, report: Report) -> list[Passage]:
    """Each has its written words, and whatever had to be left out is reported."""
    report.warnings += dict.fromkeys(passage.warning for passage in passages if passage.warning)
    _put_in_safe_order(passages, name, report)
    unwritten: list[Word] = []
    for passage in passages:
        if passage.text.strip():
            passage.words, own = as_written(running_words(passage.text, passage.words), passage.words)
            unwritten += own
    if warning := unwritten_warning(unwritten):
        report.warnings.append(warning)
    _check_damage(passages, name, report)
    _check_pace(passages, report)
    return _by_recording(_without_twin_channels(_running_forwards(passages, report), report))


def _put_in_safe_order(passages: list[Passage], name: str, report: Report) -> None:
    """While the words still stand together, as their neighbours say which marks are needed."""
    texts = read_in_safe_order([passage.text for passage in passages], name, report.warnings)
    words = iter(read_in_safe_order([word.text for one in passages for word in one.words], name, report.warnings))
    labels = {word.speaker for passage in passages for word in passage.words}
    speakers = {label: read_in_safe_order([label], name, report.warnings)[0] for label in labels}
    if order_warning(name) in report.warnings:
        for passage, text in zip(passages, texts, strict=True):
            passage.text = text
            passage.words = [word._replace(text=next(words), speaker=speakers[word.speaker]) for word in passage.words]


def _check_damage(passages: list[Passage], name: str, report: Report) -> None:
    """What was escaped, as in JSON, could not be seen when the file was decoded."""
    if not any(isinstance(warning, DamageWarning) for warning in report.warnings):
        text = with_damage_shown(without_overrides(" ".join(word.text for one in passages for word in one.words)))
        if DAMAGED in text and (damaged := [f"“{word[:40]}”" for word in text.split() if DAMAGED in word]):
            report.warnings.append(
                DamageWarning(f"{name} has damaged characters, which are shown as {DAMAGED}: {some(damaged)}.")
            )


def _running_forwards(passages: list[Passage], report: Report) -> list[Passage]:
    """Times rise within a passage, so one whose times go back is cut there, or its words would pile up."""
    parted, faults = list[Passage](), list[float]()
    for passage in passages:
        if passage.start is not None and passage.end is not None and passage.end < passage.start:
            faults.append(passage.start)
            passage.end = None
        timed = [(at, word) for at, word in enumerate(passage.words) if word.start is not None]
        back = [
            (at, a, b) for (_, a), (at, b) in pairwise(timed) if (b.start or 0.0) < (a.start or 0.0) - _SLACK_SECONDS
        ]
        faults += (a.start or 0.0 for _, a, b in back if a.speaker == b.speaker)
        edges = pairwise([0, *(at for at, _, _ in back), len(passage.words)])
        parted += (
            [replace(passage, words=passage.words[a:b]) for a, b in edges] if back and not passage.rivals else [passage]
        )
    if faults:
        report.warnings.append(f"The file's times run backwards after {some(list(map(short_time, faults)))}.")
    return parted


def _check_pace(passages: list[Passage], report: Report) -> None:
    paces = [(word.end - word.start) for one in passages for word in one.words if word.start is not None and word.end]
    paces = paces or [(one.end - (one.start or 0.0)) / len(one.words) for one in passages if one.end and one.words]
    if paces and median(paces) > _SLOWEST_WORD_SECONDS:
        report.warnings.append(
            "Its words last far too long. Its times may be milliseconds, where seconds are expected."
        )


def _without_twin_channels(passages: list[Passage], report: Report) -> list[Passage]:
    """A service transcribes both sides of a stereo file, even if they are one microphone's."""
    said: dict[tuple[str, str], list[tuple[str, int]]] = {}
    for passage in passages:
        words = said.setdefault((passage.recording, passage.channel), [])
        words += ((word.text, round(word.start or passage.start or 0.0)) for word in passage.words)
    first = {(key[0], *words): key for key, words in reversed(said.items())}
    if twins := {key for key, words in said.items() if len(words) > 1 and first[key[0], *words] != key}:
        report.findings.append("The channels hold the same words, which were read once.")
    return [passage for passage in passages if (passage.recording, passage.channel) not in twins]


def _by_recording(passages: list[Passage]) -> list[Passage]:
    """Where a file names several sound files, each is a recording."""
    names: dict[str, str] = {}
    taken: set[str] = set()
    for audio in dict.fromkeys(passage.audio for passage in passages):
        stem = id_from(PureWindowsPath(audio).stem)
        names[audio] = f"{stem}-{len(names) + 1}" if stem in taken else stem
        taken.add(stem)
    return [replace(passage, recording=names[passage.audio]) for passage in passages] if len(names) > 1 else passages
