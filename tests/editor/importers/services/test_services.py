"""What each maker's files hold beyond a text and its times."""

import json

import pytest

from lattice.base.errors import RedraftError
from tests.editor.audio.sounds import noise, write_wav
from tests.support.transcript_writers import written_as
from tests.support.transcripts import running_text, starts, turns


def confidences(source):
    return [round(word.confidence, 2) for segment in source.segments for word in segment.words]


def has_reading(source, text):
    return source.segments[0].lattice.best_path(text.split()).words == text.split()


def test_azure_keeps_confidences_and_alternatives_and_reads_twin_channels_once(read):
    said = [("take", 0.9), ("twenty", 0.8), ("five", 0.4), ("now", 0.7)]
    words = [{"word": w, "offset": f"PT1M{n}S", "duration": "PT1S", "confidence": c} for n, (w, c) in enumerate(said)]
    best = {"confidence": 0.8, "lexical": "take twenty five now", "display": "Take 25 now.", "words": words}
    readings = [best, {"confidence": 0.5, "lexical": "take twenty nine now", "display": "take 29 now"}]
    phrases = [{"channel": n, "offset": "PT1M", "duration": "PT4S", "nBest": readings} for n in (0, 1)]
    source = read({"recognizedPhrases": [*phrases, {"recognitionStatus": "Failure", "offset": "PT2M"}]})
    assert turns(source) == [("", "Take 25 now.")]
    assert (confidences(source), starts(source)["now."]) == ([0.9, 0.4, 0.7], 63)
    assert has_reading(source, "take 29 now")
    assert "2:00" in source.warnings[0]


def test_azures_sdk_results(read):
    best = {"Confidence": 0.5, "Display": "Yes.", "Words": [{"Word": "yes", "Offset": 15000000, "Duration": 3000000}]}
    source = read([{"RecognitionStatus": "Success", "Offset": 15000000, "Duration": 3000000, "NBest": [best]}])
    assert (starts(source), confidences(source)) == ({"Yes.": 1.5}, [0.5])


def test_names_that_a_service_gives(read):
    document = json.loads(written_as("elevenlabs", ["Hi.", "Yes."])) | {"speaker_names": {"speaker_1": "Tom"}}
    document["words"][0]["logprob"] = -0.69
    source = read({"transcripts": [document]})
    assert (turns(source), confidences(source)) == ([("Speaker 1", "Hi."), ("Tom", "Yes.")], [0.5, 1])
    assert [name for name, _ in turns(read(written_as("healthscribe", ["Hi.", "Yes."])))] == ["Clinician", "Patient"]


def test_rev_without_punctuation(read):
    elements = [
        {"type": "text", "value": word, "ts": n, "confidence": 0.5} for n, word in enumerate(["take", "2", "5s"])
    ]
    source = read({"monologues": [{"speaker": 0, "speaker_info": {"display_name": "Ann"}, "elements": elements}]})
    assert (turns(source), confidences(source)) == ([("Ann", "take 2 5s")], [0.5] * 3)


def test_a_nemo_manifest_finds_its_recordings(read, tmp_path):
    (tmp_path / "wavs").mkdir()
    first = write_wav(tmp_path / "wavs" / "a.wav", noise(8000), 8000)
    line = {"audio_filepath": "/data/wavs/a.wav", "pred_text": "look up", "beams": [["look up", -1], ["lock up", -2]]}
    line |= {"words": ["look", "up"], "word_confidence": [0.25, 0.75]}
    source = read(json.dumps(line) + "\n" + json.dumps({"audio_filepath": "b.wav", "text": "yes"}))
    assert [(recording.id, recording.path) for recording in source.recordings] == [("a", first), ("b", None)]
    assert (running_text(source), confidences(source)) == ("look up yes", [0.25, 0.75, 1])
    assert has_reading(source, "lock up")
    assert "pred_text" in source.warnings[0]


def test_whisper_cpp_splits_characters_between_segments(read):
    parts = [b" \xc4", b"\xb6ir", b"sis", b" 2", b".", b"5"]
    rows = (
        b'{"offsets": {"from": %d, "to": %d}, "text": "%s"}' % (n * 100, n * 100 + 100, p) for n, p in enumerate(parts)
    )
    source = read(b'{"transcription": [%s]}' % b",".join(rows))
    assert starts(source) == pytest.approx({"Ķirsis": 0, "2.5": 0.3})


def test_otranscribe_markup_and_old_stamps(read):
    page = '<p>Ann Lee: <span data-timestamp="1:05">1:05</span> Take <b>2</b>.5&nbsp;mg<br>&lt;daily&gt;</p>'
    source = read({"text": page + "<style>p {}</style><p>Tom Reed: Yes</p>", "media-time": 0})
    assert turns(source) == [("Ann Lee", "Take 2.5 mg <daily>"), ("Tom Reed", "Yes")]
    assert starts(source)["Take"] == 65


def grid(*tiers):
    def tier(name, entries):
        rows = "".join(f'{n} {n + 1} "{text}" ! a comment with 5 "in it"\n' for n, text in enumerate(entries))
        return f'"IntervalTier" "{name}" 0 9 {len(entries)}\n{rows}'

    return f'"ooTextFile"\n"TextGrid"\n0 9 <exists> {len(tiers)}\n' + "".join(tier(*one) for one in tiers)


def test_praat_speakers_take_turns_and_other_tiers_are_named(read):
    source = read(grid(("Ann - words", ["hi", "sp", "good"]), ("Ann - phones", ["h"]), ("Tom - words", ["", "yes"])))
    assert turns(source) == [("Ann", "hi"), ("Tom", "yes"), ("Ann", "good")]
    assert "Ann - phones" in source.warnings[0]
    chronological = '"Praat chronological TextGrid text file"\n0 9\n1\n"IntervalTier" "Ann" 0 9\n1 2 3 "a ""b"""\n'
    assert turns(read(chronological)) == [("Ann", 'a "b"')]


def test_elan_reads_the_text_under_a_tier_of_numbers(read):
    def tier(name, parent, text):
        value = f"<ANNOTATION_VALUE>{text}</ANNOTATION_VALUE>"
        entry = f'<ANNOTATION><REF_ANNOTATION ANNOTATION_REF="a0">{value}</REF_ANNOTATION></ANNOTATION>'
        return f'<TIER TIER_ID="{name}" PARENT_REF="{parent}">{entry}</TIER>'

    more = tier("tx@N", "ref@N", "Dzień dobry.") + tier("ft@N", "ref@N", "Good day.")
    more += '<HEADER><MEDIA_DESCRIPTOR MEDIA_URL="file:///a.wav" TIME_ORIGIN="2000"/></HEADER>'
    source = read(written_as("elan", ["001"]).replace('"t0"', '"ref@N"').replace("<TIME_ORDER>", more + "<TIME_ORDER>"))
    assert (turns(source), starts(source)["Dzień"]) == ([("Nora Quill", "Dzień dobry.")], 2)
    assert "ft@N" in source.warnings[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (grid(("Ann", ["a", "b"])).rpartition("1 2")[0], "line 5.*cut short"),
        (grid(("Ann", ["a", "b"])).replace("0 9 2", "0 9 1"), "damaged"),
        (grid().replace("> 0", "> 501"), "limit is 500"),
        (b"ooBinaryFile\x08TextGrid\0\0", "Save as text file"),
        (written_as("elan", ["a"])[:-9], "cut short"),
        (written_as("elan", ["a"]).replace('"s0" TIME_V', '"x" TIME_V'), "lacks 's0'"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><ANNOTATION_DOCUMENT>&b;</ANNOTATION_DOCUMENT>', "entities"),
        ("<ANNOTATION_DOCUMENT>" + "<a/>" * 3_000_001, "3,000,000"),
        ("start\tend\ttext\n0\t1O00\ta\n", "line 2"),
        ("[00:00.000 --> 00:01.000] a\n[00:01.000 --> 00:O2.000] b\n", "line 2"),
        ("Ann Lee  0:00\nHi.\nTom Reed  0:l4\nYes.\n", "line 3"),
        ("Ann Lee  0:00\nHi.\nTom Reed  0:02\nYes.\nAnn Lee  0:O5\nNo.\n", "line 5"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_damage_is_named(read, content, cause):
    with pytest.raises(RedraftError, match=cause):
        read(content)
