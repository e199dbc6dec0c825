import gzip
import json

import pytest

from editor.importers.detection import ImportOptions, read_source
from editor.job.creating import create_job, heard_words
from editor.job.job import Job
from lattice.base.errors import RedraftError
from lattice.times import word_times
from models.text.words import bare
from tests.editor.audio.sounds import noise, write_wav
from tests.support.shared_data import shared
from tests.support.transcripts import SAMPLES


def said(source):
    return [(s.speaker, " ".join(word.word for word in heard_words(s))) for s in source.segments]


ONE, TWO = "Speaker 1", "Speaker 2"
EXPECTED = {
    "srt": [("", "Café & <script> -->"), ("", "42 x < y")],
    "vtt": [("Zoë O'Neil", "Tea & <b> now."), ("Al", "Yes مرحبا 🙂")],
    "ctm": [("Channel A", "café au"), ("Channel B", "lait")],
    "nbest": [("", "the café is red"), ("", "yes")],
    "ranked": [("", "the café is red")],
    "slf": [("", "café 'em")],
    "whisperx": [(ONE, "In 2014 café."), (TWO, "Yes.")],
    "openai": [("", "Hello, café.")],
    "whisper.cpp": [("", "Spacewalk now.")],
    "vosk": [("", "nine café")],
    "amazon": [("Channel 1", "Hello."), ("Channel 2", "Hi")],
    "google1": [(ONE, "hello"), (TWO, "there")],
    "google2": [(ONE, "red café")],
    "deepgram": [(ONE, "Hi."), (TWO, "Yes.")],
    "assemblyai": [("Speaker A", "Hi."), ("Speaker B", "Yes.")],
    "speechmatics": [(ONE, "¿Qué tal?")],
}


@pytest.mark.parametrize("kind", SAMPLES)
def test_each_format_is_known_by_content_however_it_is_saved(read, kind):
    text = SAMPLES[kind]
    forms = [text, text.encode("utf-16"), text.encode("utf-8-sig"), gzip.compress(text.encode())]
    for form in [*forms, text.replace("\n", "\r\n"), "\n" + text.replace("\n", "\n\n")]:
        assert said(read(form)) == EXPECTED[kind]


def test_times_and_confidences_are_kept_and_gaps_filled(read):
    words = heard_words(read(SAMPLES["whisperx"]).segments[0])
    assert [tuple(word)[1:4] for word in words] == [(1, 1.2, 0.5), (1.2, 2, 1), (2, 2.5, 0.9)]
    assert tuple(heard_words(read(SAMPLES["whisper.cpp"]).segments[0])[0])[:4] == ("Spacewalk", 0.1, 0.9, 0.4)
    assert heard_words(read(SAMPLES["assemblyai"]).segments[1])[0].start == 1.5
    assert heard_words(read(SAMPLES["vtt"]).segments[0])[-1].start == 2.5


@pytest.mark.parametrize(
    ("kind", "rival"),
    [("nbest", "the coffee is read"), ("vosk", "nah no café"), ("google2", "read café"), ("speechmatics", "que tal")],
)
def test_alternatives_become_a_lattice(read, kind, rival):
    assert read(SAMPLES[kind]).segments[0].lattice.best_path(rival.split()).words == rival.split()


def test_real_files_give_short_ordered_segments_whose_lattices_agree(tmp_path):
    for path in sorted(shared("formats/json").iterdir()):
        if path.suffix != ".wav":
            source = read_source(path, ImportOptions())
            for segment in source.segments:
                assert 0 < len(segment.words) <= 30
                if lattice := segment.lattice:
                    best = lattice.best_path()
                    assert best.words == [bare(word.word) for word in segment.words]
                    starts = [segment.offset_seconds + start for start, _ in word_times(lattice, best.arcs)]
                    assert starts == pytest.approx([word.start for word in segment.words], abs=0.011)
            if path.name.startswith("amazon"):
                whole = json.loads(path.read_text())["results"]["transcripts"][0]["transcript"]
                assert " ".join(text for _, text in said(source)).split() == whole.split()
                create_job(tmp_path / f"{path.stem}.redraft", source, profile=None)


def test_slf_scales_and_log_base(read):
    lattice = read(SAMPLES["slf"]).segments[0].lattice
    assert lattice.best_path().cost == pytest.approx((30 + 10 * 2 + 2 * 5) / 10 * 2.302585)
    assert word_times(lattice, lattice.best_path().arcs) == [(0, 0.5), (0.5, 1)]
    assert said(read(SAMPLES["slf"], lm_weight=1)) == [("", "coffee 'em")]


def test_a_broken_lattice_in_a_folder_is_named_and_the_rest_opens(tmp_path):
    (tmp_path / "a.lat").write_text(SAMPLES["slf"], encoding="utf-8")
    (tmp_path / "b.lat").write_text(SAMPLES["slf"].replace("S=0 E=1", "S=3 E=1").replace("E=2", "E=1"), "utf-8")
    source = read_source(tmp_path, ImportOptions())
    assert [segment.lattice is None for segment in source.segments] == [False, True]
    assert "b.lat" in source.warnings[0]


def test_real_slf_and_sausages():
    assert said(read_source(shared("formats/slf"), ImportOptions()))[-1] == ("", "it didn't elaborate")
    words = shared("kaldi/vietnamese-gmm/graph/words.txt")
    source = read_source(shared("formats/kaldi/sausages.ark"), ImportOptions(words=words))
    assert len(source.segments) == 40
    assert source.segments[0].lattice.exact_times


def test_text_sausages(read, tmp_path):
    (tmp_path / "words.txt").write_text("<eps> 0\nred 1\nread 2\n")
    (tmp_path / "times").write_text("u 0 20 ; 20 70\n")
    (word,) = heard_words(read("u [ 0 1 ] [ 1 0.75 2 0.25 ]\n").segments[0])
    assert tuple(word)[:4] == ("red", 0.2, 0.7, 0.75)


@pytest.mark.parametrize("kind", ["srt", "ctm", "nbest", "slf", "deepgram"])
def test_audio_is_given_or_found_by_name(read, tmp_path, kind):
    given, beside = (write_wav(tmp_path / name, noise(8000), 8000) for name in ("other.wav", "talk.wav"))
    assert [recording.path for recording in read(SAMPLES[kind], audio=given).recordings] == [given]
    assert [recording.path for recording in read(SAMPLES[kind]).recordings] == [beside]


def test_a_code_page_is_named_or_refused(read):
    source = read(SAMPLES["srt"].encode("cp1252"))
    assert said(source) == EXPECTED["srt"]
    assert "Windows-1252" in source.warnings[0]
    with pytest.raises(RedraftError, match="--encoding"):
        read("1\n00:00:01,000 --> 00:00:02,000\nDoğan\n".encode("cp1254"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\x00\x01\x02\x03" * 9, "srt, stamped"),
        ("Some words.", "--audio"),
        ('{"shopping": []}', "speechmatics"),
        ("[" * 100_000, "64 levels"),
        ('{"a":' * 100_000, "64 levels"),
        ('{"segments": [{"text": "a"', "cut short"),
        ('{"segments": [{"text": 5}]}', "wrong kind"),
        ('{"segments": [{"text": "a", "start": 1e300}]}', "wrong kind or size"),
        ('{"status": "error", "error": "no audio"}', "no audio"),
        (gzip.compress(b'{"text": "', mtime=0) + gzip.compress(b" " * (1 << 20), mtime=0) * 5000, "64 MB"),
        (b"u \0B\x04\xff\xff\xff\x7f\x04\xff\xff\xff\x7f", "damaged"),
        (SAMPLES["slf"].rpartition("J=3")[0], "cut short"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_input_is_refused_with_its_cause(read, content, cause):
    with pytest.raises(RedraftError, match=cause):
        read(content)


def test_help_works_with_one_hypothesis(read, tmp_path):
    lines = [
        "Then we thanked rain all dough for the report.",
        "The committee will meet again in the spring.",
        "Later we asked rain all dough for the figures.",
    ]
    source = read({"segments": [{"text": text, "start": 4 * n, "end": 4 * n + 3} for n, text in enumerate(lines)]})
    assert not any(segment.lattice for segment in source.segments)
    create_job(tmp_path / "job.redraft", source, profile=None)
    with Job.open(tmp_path / "job.redraft") as job:
        first, second, third = job.segment_ids
        job.confirm(second)
        assert job.completions(third, 1, "commi")[0] == "committee"
        assert "parliament" in job.completions(third, 1, "parliamen")
        assert "Reynaldoh" not in job.completions(second, 1, "Reyn")
        job.correct(first, 3, 6, ["Reynaldoh"])
        job.confirm(first)
        assert job.completions(second, 1, "Reyn")[0] == "Reynaldoh"
        assert [(p.start, p.stop, p.words) for p in job.proposals(third)] == [(3, 6, ["Reynaldoh"])]


def test_scored_readings_need_not_be_alike(read):
    assert said(read("u -1.5 yes\nu -2 no thank you\n")) == [("", "yes")]
