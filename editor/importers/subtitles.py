"""Reads SRT and WebVTT."""

import html
import re
from pathlib import Path

from editor.importers.passages import Passage, Word, words_of
from lattice.base.errors import RedraftError

_TIME = r"(?:(\d{1,3}):)?(\d{1,2}):(\d{1,2})(?:[.,:](\d{1,3}))?"
TIMING = re.compile(rf"^[ \t]*+{_TIME}[ \t]*+--?>[ \t]*+{_TIME}", re.MULTILINE)
_BROKEN_TIMING = re.compile(r"[-\d]\S*:\S*\s*-->")
# Only subtitles' own tags: anything else between angle brackets is somebody's text.
_TAG = re.compile(
    rf"<v(?:\.[^\s<>]*+)?\s(?P<voice>[^<>]*+)>|<(?P<time>{_TIME})>|<rt>[^<]*+|\{{\\[^{{}}]*+\}}"
    r"|</?(?:[biucv]|ruby|rt|font|lang)(?:[.\s][^<>]*+)?>",
    re.IGNORECASE,
)
_LABEL = re.compile(r"\[?(speaker[ _]?\w{1,3})(?:\]:?|:)\s*", re.IGNORECASE)
_ENTITY = re.compile(r"&(?:[a-zA-Z]{2,8}|#\d{1,7}|#x[\da-fA-F]{1,6});")


def read_subtitles(text: str, path: Path) -> list[Passage]:
    if not re.search(r"[^\n]\n[^\n]", text):  # Every line end was doubled on the way from one system to another.
        text = text.replace("\n\n", "\n")
    lines = [line.strip() for line in text.split("\n")]
    is_vtt = text.lstrip().startswith("WEBVTT")
    cues: list[tuple[float, float, list[str]]] = []
    in_note = False
    for at, line in enumerate(lines):
        opens_block = at == 0 or not lines[at - 1]
        if timing := TIMING.match(line):
            if cues and (body := cues[-1][2]) and not in_note:
                named = is_vtt and len(body) > 1 and at > 1 and lines[at - 1] and not lines[at - 2]
                if named or (body[-1].isdigit() and (len(body) > 1 or not is_vtt)):
                    body.pop()
            cues.append((_seconds(*timing.groups()[:4]), _seconds(*timing.groups()[4:]), []))
            in_note = False
        elif is_vtt and opens_block and re.match(r"(NOTE|STYLE|REGION)(\s|$)", line):
            in_note = True
        elif line and not in_note:
            if _BROKEN_TIMING.match(line[:60]):
                raise RedraftError(f"{path}, line {at + 1}: expected times such as 00:01:02,500 --> 00:01:04,000.")
            if cues:
                cues[-1][2].append(line)
    # Automatic captions that time each word also repeat the line before, untimed, as they roll up.
    rolling = "Kind: captions" in lines[:5] and "><c>" in text
    passages, speaker, latest = [], "", ""
    for start, end, body in cues:
        if rolling and body:
            body, latest = body[_TAG.sub("", body[0]) == latest :], _TAG.sub("", body[-1])
        words, speaker = _cue_words(" ".join(body), speaker)
        passages += _between_stamps(words, start, max(start, end))
    return passages


def _cue_words(cue: str, speaker: str) -> tuple[list[Word | float], str]:
    """Words and time stamps. A voice goes on until another is named."""
    found, pending, done = list[Word | float](), list[str](), 0

    def flush() -> None:
        found.extend(words_of(_ENTITY.sub(lambda entity: html.unescape(entity[0]), "".join(pending)), speaker=speaker))
        pending.clear()

    if label := _LABEL.match(cue):
        speaker, cue = label[1], cue[label.end() :]
    for tag in _TAG.finditer(cue):
        pending.append(cue[done : tag.start()])
        done = tag.end()
        if tag["voice"] is not None:
            flush()
            speaker = html.unescape(tag["voice"][:200]).strip()
        elif tag["time"]:
            flush()
            found.append(_seconds(*tag.groups()[2:6]))
    pending.append(cue[done:])
    flush()
    return found, speaker


def _between_stamps(items: list[Word | float], start: float, end: float) -> list[Passage]:
    passages = [Passage([], start, end)]
    for item in items:
        if isinstance(item, Word):
            passages[-1].words.append(item)
        else:
            passages[-1].end = item
            passages.append(Passage([], item, end))
    return passages


def _seconds(hours: str | None, minutes: str, whole: str, fraction: str | None) -> float:
    return int(hours or 0) * 3600 + int(minutes) * 60 + float(f"{whole}.{fraction or 0}")
