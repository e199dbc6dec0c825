"""A tiny transcript in each format, written from the formats' descriptions, and what an import made of one."""

import json
from dataclasses import replace
from itertools import groupby

import pytest

from editor.importers.detection import ImportOptions, read_source
from tests.support.transcript_writers import clock

SAMPLES = {
    "srt": "1\n00:00:01,000 --> 00:00:02,000\n{\\an8}<i>Café</i> &\n<script> -->\n\n"
    "2\n00:00:05,000 --> 00:00:06,000\n42\nx < y\n",
    "vtt": "WEBVTT\n\nNOTE not said\n\n1\n00:01.000 --> 00:03.000 align:start\n"
    "<v.loud Zoë O'Neil>Tea &amp; &lt;b&gt; <00:02.500><c.red>now.</c></v>\n\n"
    "second cue\n00:03.000 --> 00:04.000\n<v Al>Yes مرحبا 🙂\n",
    "ctm": ";; a comment\ntalk A 0.10 0.40 café 0.9\ntalk B 0.60 0.30 lait\ntalk A 0.50 0.20 au 0.5\n",
    "nbest": "u1 -10.5 the café is red\nu1 -11.0 the coffee is read\nu2 -3 yes\n",
    "ranked": "u-1 the café is red\nu-2 the café is read\n",
    "slf": "VERSION=1.0\nbase=10 lmscale=10 wdpenalty=-5\nN=4 L=4\nI=0 t=0\nI=1 t=0.5 W=café\nI=2 t=0.5 W=coffee\n"
    "I=3 t=1 W='em\nJ=0 S=0 E=1 a=-20 l=-1\nJ=1 S=0 E=2 a=-15 l=-2\nJ=2 S=1 E=3 a=-10 l=-1\nJ=3 S=2 E=3 a=-10 l=-1\n",
    "whisperx": """{"segments": [{"start": 1, "end": 2.5, "text": "In 2014 café.", "speaker": "SPEAKER_01", "words": [
        {"word": "In", "start": 1, "end": 1.2, "score": 0.5}, {"word": "2014"},
        {"word": "café.", "start": 2, "end": 2.5, "score": 0.9}]},
        {"start": 3, "end": 4, "text": "Yes.", "speaker": "SPEAKER_00"}], "word_segments": []}""",
    "openai": """{"text": "Hello, café.", "words": [
        {"word": "Hello", "start": 0, "end": 1}, {"word": "café", "start": 1, "end": 2}]}""",
    "whisper.cpp": """{"transcription": [{"offsets": {"from": 0, "to": 2000}, "text": " Spacewalk now.", "tokens": [
        {"text": "[_BEG_]", "p": 0.1}, {"text": " Space", "offsets": {"from": 100, "to": 500}, "p": 0.9},
        {"text": "walk", "offsets": {"from": 500, "to": 900}, "p": 0.4}, {"text": " now"}, {"text": "."}]}]}""",
    "vosk": """{"partial": "ni"}
        {"alternatives": [{"confidence": 20, "text": "nine café"}, {"confidence": 19, "text": "nah no café"}]}""",
    "amazon": """{"results": {"transcripts": [], "channel_labels": {"channels": [{"items": [
        {"start_time": "0.5", "end_time": "1", "type": "pronunciation", "alternatives": [{"content": "Hello"}]},
        {"type": "punctuation", "alternatives": [{"confidence": null, "content": "."}]}]}, {"items": [
        {"start_time": "2", "end_time": "3", "alternatives": [{"confidence": "0.5", "content": "Hi"}]}]}]}}}""",
    "google1": """{"response": {"results": [{"alternatives": [{"transcript": "hello there", "words": [
        {"endTime": "1s", "word": "hello"}, {"startTime": "1s", "endTime": "1.5s", "word": "there"}]}]},
        {"alternatives": [{"words": [{"endTime": "1s", "word": "hello", "speakerTag": 2},
        {"startTime": "1s", "endTime": "1.5s", "word": "there", "speakerTag": 1}]}]}]}}""",
    "google2": """{"results": [{}, {"resultEndOffset": "2s", "alternatives": [{"transcript": "red café", "words": [
        {"endOffset": "1s", "word": "red", "speakerLabel": "1"}, {"word": "café", "speakerLabel": "1"}]},
        {"transcript": "read café"}]}]}""",
    "deepgram": """{"results": {"channels": [{"alternatives": [{"words": [
        {"word": "hi", "punctuated_word": "Hi.", "start": 0, "end": 1, "speaker": 0},
        {"word": "yes", "punctuated_word": "Yes.", "start": 1, "end": 2, "speaker": 1}]}]}]}}""",
    "assemblyai": """{"status": "completed", "error": null, "utterances": null, "words": [
        {"text": "Hi.", "start": 0, "end": 900, "speaker": "A"},
        {"text": "Yes.", "start": 1500, "end": 1900, "confidence": null, "speaker": "B"}]}""",
    "speechmatics": """{"format": "2.9", "results": [
        {"type": "punctuation", "attaches_to": "next", "alternatives": [{"content": "¿"}]},
        {"type": "word", "start_time": 1, "end_time": 2, "alternatives": [
        {"content": "Qué", "confidence": 0.6, "speaker": "S1"}, {"content": "Que", "confidence": 0.3}]},
        {"type": "word", "start_time": 2, "end_time": 3, "alternatives": [{"content": "tal", "speaker": "S1"}]},
        {"type": "punctuation", "attaches_to": "previous", "alternatives": [{"content": "?"}]}]}""",
}


def running_text(source):
    words = ((at in one.joined, word.word) for one in source.segments for at, word in enumerate(one.words))
    return "".join(word if joined else f" {word}" for joined, word in words).strip()


def turns(source):
    by_speaker = groupby(source.segments, key=lambda segment: segment.speaker)
    return [(name, running_text(replace(source, segments=list(own)))) for name, own in by_speaker]


def starts(source):
    return {word.word: word.start for segment in reversed(source.segments) for word in reversed(segment.words)}


def srt(*cues):
    """A cue is its text, or its start, end and text."""
    cues = [(2 * n, 2 * n + 2, cue) if isinstance(cue, str) else cue for n, cue in enumerate(cues)]
    return "".join(f"{n}\n{clock(a, ',')} --> {clock(b, ',')}\n{text}\n\n" for n, (a, b, text) in enumerate(cues, 1))


def warned(source):
    return " ".join(warning for warning in source.warnings if "audio" not in warning)


@pytest.fixture
def read(tmp_path):
    def read(content, name="talk.dat", **options):
        content = content if isinstance(content, str | bytes) else json.dumps(content)
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_source(tmp_path / name, ImportOptions(**options))

    return read
