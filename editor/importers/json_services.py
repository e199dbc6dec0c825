"""The JSON of Amazon, Google, Deepgram, AssemblyAI and Speechmatics."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import Any

from editor.importers.passages import Passage, Word, number, rival_cost, seconds, tidied, word_of, words_of


def amazon(document: Any) -> Iterator[Passage]:
    results = document["results"]
    labels = results.get("speaker_labels") or []
    speakers = {
        seconds(item.get("start_time")): item.get("speaker_label", turn.get("speaker_label"))
        for group in (labels if isinstance(labels, list) else [labels])
        for turn in group.get("segments") or ()
        for item in turn.get("items") or ()
    }
    if channels := (results.get("channel_labels") or {}).get("channels"):
        for count, channel in enumerate(channels, 1):
            yield Passage(_amazon_words(channel["items"], speakers), channel=str(count))
        return
    words = _amazon_words(results.get("items") or (), speakers)
    if not words:
        yield from (Passage(words_of(whole["transcript"])) for whole in results.get("transcripts") or ())
        return
    starts, done = [word.start or 0.0 for word in words], 0
    for segment in results.get("segments") or ():
        first = max(done, bisect_left(starts, seconds(segment["start_time"]) or 0.0))
        stop = max(first, bisect_left(starts, seconds(segment["end_time"]) or 0.0))
        readings = [word_of(one["transcript"]).text for one in segment["alternatives"]]
        yield Passage(words[done:first])
        yield Passage(words[first:stop], rivals=[(t, rival_cost(0, 0, n)) for n, t in enumerate(readings[1:], 1)])
        done = stop
    yield Passage(words[done:])


def _amazon_words(items: Any, speakers: dict[float | None, object]) -> list[Word]:
    words: list[Word] = []
    for item in items:
        word = _first_of(item, item.get("speaker_label") or speakers.get(seconds(item.get("start_time"))))
        if item.get("type") == "punctuation" and words and word.text not in "¿¡":
            words[-1] = words[-1]._replace(text=words[-1].text + word.text)
        else:
            words.append(word)
    return tidied(words)


def _first_of(item: Any, speaker: object) -> Word:
    best, *others = item["alternatives"]
    sure = best.get("confidence")
    rivals = tuple(
        (word_of(other["content"]).text, rival_cost(sure, other.get("confidence"), rank))
        for rank, other in enumerate(others, 1)
    )
    return word_of(best["content"], item.get("start_time"), item.get("end_time"), sure, speaker)._replace(rivals=rivals)


def speechmatics(document: Any) -> Iterator[Passage]:
    if "words" in document:
        yield _speechmatics_version_1(document)
        return
    channels: dict[str, list[Word]] = {}
    opening, glued = "", False
    for item in document.get("results") or ():
        if not item.get("alternatives"):
            continue
        speaker = item["alternatives"][0].get("speaker")
        word = _first_of(item, None if speaker == "UU" else speaker)
        words = channels.setdefault(str(item.get("channel") or "").removeprefix("channel_"), [])
        side = item.get("attaches_to", "previous") if item.get("type") == "punctuation" else "none"
        if side == "next":
            opening += word.text
        elif words and (glued or side != "none"):
            end = word.end if glued else words[-1].end
            words[-1] = words[-1]._replace(text=words[-1].text + word.text, end=end)
        else:
            words.append(word._replace(text=opening + word.text))
            opening = ""
        glued = side == "both"
    yield from (Passage(words, channel=channel) for channel, words in channels.items())


def _speechmatics_version_1(document: Any) -> Passage:
    turns = sorted((seconds(turn["time"]) or 0.0, str(turn["name"])) for turn in document.get("speakers") or ())
    words = []
    for item in document["words"]:
        start = seconds(item["time"]) or 0.0
        speaker = turns[max(0, bisect_left(turns, (start + 1e-3, "")) - 1)][1] if turns else "UU"
        end = start + (seconds(item.get("duration")) or 0.0)
        words.append(word_of(item["name"], start, end, item.get("confidence"), None if speaker == "UU" else speaker))
    return Passage(words)


def google(document: Any) -> Iterator[Passage]:
    """Versions 1 and 2, with names in either camel case or snake case."""
    results = document["results"]
    if isinstance(results, dict):  # A batch, by the address of each recording.
        for address, file in results.items():
            for passage in google((_field(file, "inline_result") or file)["transcript"]):
                passage.recording = "_".join(address.rpartition("/")[2].split()) if len(results) > 1 else ""
                yield passage
        return
    passages, now = list[Passage](), 0.0
    for result in results:
        if result.get("alternatives") and _field(result, "is_final") is not False:
            best, *others = result["alternatives"]
            # A confidence of 0 means that none was computed.
            words = [_google_word(word) for word in best.get("words") or ()]
            words = words or words_of(best.get("transcript") or "", best.get("confidence") or None)
            end = _duration(_field(result, "result_end_time") or _field(result, "result_end_offset"))
            channel = str(_field(result, "channel_tag") or "")
            passages.append(Passage(words, now, end, _rivals(best, others, len(words)), channel))
            now = end or now
    # In version 1 the last result repeats every word, this time with its speaker.
    last = passages[-1].words if len(passages) > 1 else []
    earlier = [word for passage in passages[:-1] for word in passage.words]
    if last and earlier and last[0].speaker and (last[0].start or 0.0) <= (earlier[0].start or 0.0):
        speakers = {(word.start, word.end): word.speaker for word in last}
        if len(last) == len(earlier) and last[0].start is not None:
            passages.pop()
            for passage in passages:
                passage.words = [w._replace(speaker=speakers.get((w.start, w.end), w.speaker)) for w in passage.words]
        elif len(last) >= len(earlier) and last[0].text == earlier[0].text:
            passages = [Passage(last)]
    yield from passages


def _google_word(word: Any) -> Word:
    start, end = (_duration(_field(word, f"{e}_time") or _field(word, f"{e}_offset")) for e in ("start", "end"))
    speaker = _field(word, "speaker_label") or _field(word, "speaker_tag") or None
    # Protocol buffers leave out a time of zero.
    start = 0.0 if start is None and end is not None else start
    return word_of(word.get("word", ""), start, end, word.get("confidence") or None, speaker)


def _field(item: Any, name: str) -> Any:
    first, *rest = name.split("_")
    return item.get(first + "".join(map(str.title, rest)), item.get(name))


def _duration(value: Any) -> float | None:
    if isinstance(value, dict):
        return seconds((number(value.get("seconds")) or 0.0) + (number(value.get("nanos")) or 0.0) / 1e9)
    return seconds(value.removesuffix("s") if isinstance(value, str) else value)


def _rivals(best: Any, others: Any, length: int) -> list[tuple[str, float]]:
    return [
        (word_of(other["transcript"]).text, rival_cost(best.get("confidence"), other.get("confidence"), rank, length))
        for rank, other in enumerate(others, 1)
        if other.get("transcript")
    ]


def deepgram(document: Any) -> Iterator[Passage]:
    """A whole recording, or one message of a stream."""
    if "channel" in document:
        final = document.get("is_final", True) and isinstance(document["channel"], dict)
        channels = [((document.get("channel_index") or [0])[0], document["channel"])] if final else []
    else:
        channels = list(enumerate(document["results"]["channels"]))
    for index, channel in channels:
        best, *others = channel.get("alternatives") or [{}]
        words = [
            word_of(
                w.get("punctuated_word") or w["word"],
                w.get("start"),
                w.get("end"),
                w.get("confidence"),
                w.get("speaker"),
            )
            for w in best.get("words") or ()
        ]
        if len(channels) > 1:  # Each channel counts its speakers from 0.
            words = [word._replace(speaker=word.speaker and f"{index + 1}00{word.speaker}") for word in words]
        words = words or words_of(best.get("transcript") or "")
        yield Passage(words, rivals=_rivals(best, others, min(len(words), 30)), channel=str(index + 1))


def assemblyai(document: Any) -> Iterator[Passage]:
    """A transcript, or its sentences or paragraphs."""
    parts = document.get("utterances") or document.get("paragraphs") or document.get("sentences") or [document]
    for part in parts:
        speaker = part.get("speaker")
        words = [
            word_of(w["text"], _milli(w, "start"), _milli(w, "end"), w.get("confidence"), w.get("speaker") or speaker)
            for w in part.get("words") or ()
        ]
        words = words or words_of(part.get("text") or "", part.get("confidence"), speaker)
        yield Passage(
            words, _milli(part, "start"), _milli(part, "end"), channel=str(part.get("channel") or ""), opens=True
        )


def _milli(item: Any, name: str) -> float | None:
    return seconds(item.get(name), 0.001)
