"""Writes any phrases in each format of transcript, as its maker describes it. Word `n` starts at `n / 2` seconds."""

import json
import re
from html import escape
from typing import NamedTuple

from models.text.scripts import split_words

NAMES = ("Nora Quill", "Tom Reed")


class Phrase(NamedTuple):
    text: str
    start: float
    end: float
    speaker: int
    pieces: list
    """Text, start and end. They are bare, and cut wherever a word has a mark, as in OpenAI's lists."""


def phrases_of(texts):
    phrases, now = [], 0.0
    for count, text in enumerate(texts):
        pieces, start = [], now
        for word in split_words(text):
            parts = re.findall(r"[^\s.,%$<>&\"'!?:/。、-]+", word)
            pieces += [(p, now + n * 0.4 / len(parts), now + (n + 1) * 0.4 / len(parts)) for n, p in enumerate(parts)]
            now += 0.5
        phrases.append(Phrase(text, start, now, count % 2, pieces))
    return phrases


def clock(seconds, point="."):
    return f"{int(seconds // 3600):02}:{int(seconds // 60 % 60):02}:{seconds % 60:06.3f}".replace(".", point)


def minutes(seconds):
    return f"{int(seconds // 60)}:{int(seconds % 60):02}" if seconds < 3600 else clock(seconds)[:-4]


def ms(seconds):
    return round(1000 * seconds)


def whole(phrases):
    return " ".join(phrase.text for phrase in phrases)


def pieces_of(phrases):
    return [(*piece, phrase.speaker) for phrase in phrases for piece in phrase.pieces]


def timed(phrase, name="word", **more):
    return [{name: text, "start": start, "end": end, **more} for text, start, end in phrase.pieces]


def lines(documents):
    return "".join(json.dumps(document) + "\n" for document in documents)


def whisper(phrases):
    return {"segments": [{"text": p.text, "start": p.start, "end": p.end, "words": timed(p)} for p in phrases]}


def openai(phrases):
    return {"text": whole(phrases), "words": [word for phrase in phrases for word in timed(phrase)]}


def transformers(phrases):
    return {"text": whole(phrases), "chunks": [{"text": t, "timestamp": [a, b]} for t, a, b, _ in pieces_of(phrases)]}


def whisper_cpp(phrases):
    def item(text, start, end):
        return {"text": f" {text}", "offsets": {"from": ms(start), "to": ms(end)}}

    return {"transcription": [{**item(*p[:3]), "tokens": [item(*piece) for piece in p.pieces]} for p in phrases]}


def amazon(phrases):
    items = [
        {"start_time": str(a), "end_time": str(b), "alternatives": [{"content": t}], "speaker_label": f"spk_{s}"}
        for t, a, b, s in pieces_of(phrases)
    ]
    return {"results": {"transcripts": [{"transcript": whole(phrases)}], "items": items}}


def google(phrases):
    def words(phrase):
        return [{"word": t, "startTime": f"{a}s", "endTime": f"{b}s"} for t, a, b in phrase.pieces]

    return {"results": [{"alternatives": [{"transcript": p.text, "words": words(p)}]} for p in phrases]}


def deepgram(phrases):
    words = [word for phrase in phrases for word in timed(phrase, speaker=phrase.speaker)]
    return {"results": {"channels": [{"alternatives": [{"transcript": whole(phrases), "words": words}]}]}}


def assemblyai(phrases):
    words = [{"text": t, "start": ms(a), "end": ms(b), "speaker": "AB"[s]} for t, a, b, s in pieces_of(phrases)]
    return {"status": "completed", "text": whole(phrases), "words": words}


def speechmatics(phrases):
    results = [
        {"start_time": p.start + n / 2, "end_time": p.start + n / 2 + 0.4, "alternatives": [{"content": word}]}
        for p in phrases
        for n, word in enumerate(split_words(p.text))
    ]
    return {"format": "2.9", "job": {}, "results": results}


def azure(phrases):
    def span(start, end):
        return {"offsetInTicks": start * 1e7, "durationInTicks": (end - start) * 1e7}

    def best(phrase):
        return {"display": phrase.text, "words": [{"word": t, **span(a, b)} for t, a, b in phrase.pieces]}

    return {
        "recognizedPhrases": [{**span(p.start, p.end), "speaker": p.speaker + 1, "nBest": [best(p)]} for p in phrases]
    }


def azure_fast(phrases):
    def item(text, start, end):
        return {"text": text, "offsetMilliseconds": ms(start), "durationMilliseconds": ms(end - start)}

    return {"phrases": [{**item(*p[:3]), "speaker": p.speaker, "words": [item(*w) for w in p.pieces]} for p in phrases]}


def revai(phrases):
    def elements(phrase):
        done = 0
        for text, start, end in phrase.pieces:
            at = phrase.text.index(text, done)
            yield from ({"type": "punct", "value": mark} for mark in phrase.text[done:at])
            yield {"type": "text", "value": text, "ts": start, "end_ts": end}
            done = at + len(text)
        yield from ({"type": "punct", "value": mark} for mark in phrase.text[done:] + " ")

    return {"monologues": [{"speaker": p.speaker, "elements": list(elements(p))} for p in phrases]}


def healthscribe(phrases):
    def span(start, end):
        return {"BeginAudioTime": start, "EndAudioTime": end}

    items = [{"Alternatives": [{"Content": t}], **span(a, b)} for t, a, b, _ in pieces_of(phrases)]
    roles = [{"ParticipantRole": role} for role in ("CLINICIAN_0", "PATIENT_0")]
    segments = [{"Content": p.text, **span(p.start, p.end), "ParticipantDetails": roles[p.speaker]} for p in phrases]
    return {"Conversation": {"TranscriptItems": items, "TranscriptSegments": segments}}


def elevenlabs(phrases):
    words = [word for p in phrases for word in timed(p, "text", type="word", speaker_id=f"speaker_{p.speaker}")]
    return {"language_code": "eng", "text": whole(phrases), "words": words}


def parakeet(phrases):
    sentences = [{"text": f" {p.text}", "start": p.start, "end": p.end, "tokens": timed(p, "text")} for p in phrases]
    return {"text": whole(phrases), "sentences": sentences}


def nemo(phrases):
    def line(p):
        words = [{"word": t, "start": a - p.start, "end": b - p.start} for t, a, b in p.pieces]
        return {"audio_filepath": "a.wav", "offset": p.start, "text": "other", "pred_text": p.text, "word": words}

    return lines(map(line, phrases))


def otranscribe(phrases):
    stamp = '<p><span class="timestamp" data-timestamp="{}">{}</span>&nbsp;{}</p>'
    return {"text": "".join(stamp.format(p.start, minutes(p.start), escape(p.text)) for p in phrases), "media": "a.mp3"}


def praat(phrases):
    def tier(name, entries):
        rows = "".join('{}\n{}\n"{}"\n'.format(a, b, text.replace('"', '""')) for text, a, b, *_ in entries)
        return f'"IntervalTier"\n"{name}"\n0\n9\n{len(entries)}\n{rows}'

    start = 'File type = "ooTextFile"\nObject class = "TextGrid"\n\n0\n9\n<exists>\n2\n'
    return start + tier("words", pieces_of(phrases)) + tier("utterances", phrases)


def elan(phrases):
    slots = "".join(
        f'<TIME_SLOT TIME_SLOT_ID="{edge}{n}" TIME_VALUE="{ms(time)}"/>'
        for n, p in enumerate(phrases)
        for edge, time in (("s", p.start), ("e", p.end))
    )
    entry = (
        '<ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a{0}" TIME_SLOT_REF1="s{0}" TIME_SLOT_REF2="e{0}">'
        "<ANNOTATION_VALUE>{1}</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION>\n"
    )
    tiers = "".join(
        f'<TIER TIER_ID="t{who}" PARTICIPANT="{name}">'
        + "".join(entry.format(n, escape(p.text)) for n, p in enumerate(phrases) if p.speaker == who)
        + "</TIER>"
        for who, name in enumerate(NAMES)
    )
    return f'<?xml version="1.0"?>\n<ANNOTATION_DOCUMENT><TIME_ORDER>{slots}</TIME_ORDER>{tiers}</ANNOTATION_DOCUMENT>'


def each(layout, header=""):
    return lambda phrases: header + "".join(layout(p, n) for n, p in enumerate(phrases, 1))


def teams_clock(seconds):
    return f"{int(seconds // 3600)}:{int(seconds // 60 % 60)}:{int(seconds % 60)}.{ms(seconds % 1)}"


def ctm(phrases):
    return "".join(
        f"talk 1 {p.start + n / 2} 0.4 {word} 0.9\n" for p in phrases for n, word in enumerate(split_words(p.text))
    )


_WRITERS = {
    "whisper": whisper,
    "whisper: OpenAI": openai,
    "whisper: Transformers": transformers,
    "whisper-cpp": whisper_cpp,
    "vosk": lambda phrases: lines({"text": p.text, "result": timed(p)} for p in phrases),
    "amazon": amazon,
    "google": google,
    "deepgram": deepgram,
    "assemblyai": assemblyai,
    "speechmatics": speechmatics,
    "azure": azure,
    "azure: fast": azure_fast,
    "revai": revai,
    "healthscribe": healthscribe,
    "elevenlabs": elevenlabs,
    "parakeet": parakeet,
    "nemo": nemo,
    "otranscribe": otranscribe,
    "praat": praat,
    "elan": elan,
    "ctm": ctm,
    "srt": each(lambda p, n: f"{n}\n{clock(p.start, ',')} --> {clock(p.end, ',')}\n{p.text}\n\n"),
    "vtt": each(
        lambda p, _: f"{clock(p.start)} --> {clock(p.end)}\n{NAMES[p.speaker]}: {escape(p.text)}\n\n", "WEBVTT\n\n"
    ),
    "sbv": each(lambda p, _: f"{clock(p.start)},{clock(p.end)}\n{p.text}\n\n"),
    "teams": each(lambda p, _: f"{teams_clock(p.start)} --> {teams_clock(p.end)}\n{NAMES[p.speaker]}\n{p.text}\n"),
    "whisper-tsv": each(lambda p, _: f"{ms(p.start)}\t{ms(p.end)}\t{p.text}\n", "start\tend\ttext\n"),
    "whisper-console": each(lambda p, _: f"[{clock(p.start)} --> {clock(p.end)}]  {p.text}\n"),
    "stamped": each(lambda p, _: f"{NAMES[p.speaker]}  {minutes(p.start)}\n{p.text}\n\n"),
    "nbest": each(lambda p, n: f"u{n} -1.5 {p.text}\nu{n} -2.5 {p.text} or so\n"),
    "json-text": lambda phrases: {"text": whole(phrases)},
}
LAYOUTS = tuple(_WRITERS)
"""Each starts with the name of its format."""


def written_as(layout, texts):
    content = _WRITERS[layout](phrases_of(texts))
    return content if isinstance(content, str) else json.dumps(content, ensure_ascii=False)


DOSES = ["Take 2.5 mg, then a follow-up costs $1,200 or 15% less.", "50", 'Is "0.25" <b and c> 5/7 at 14:05?', "Yes."]
