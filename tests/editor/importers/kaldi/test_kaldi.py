import wave

import numpy as np
import pytest

from editor.importers.kaldi.audio import parse_audio_entry
from editor.importers.kaldi.source import read_kaldi_source
from lattice import RedraftError
from lattice.base.progress import Cancelled
from lattice.kaldi import limits
from lattice.times import word_times
from resources.recipes.kaldi_archive import write_archive, write_words
from tests.lattice import models
from tests.lattice.decodes import expected_ctm
from tests.support.lattices import lattice_from
from tests.support.shared_data import shared


def lattices(*keys):
    """Each says "the motion" in 100 frames."""
    ids = "_".join(["40"] * 50)
    return "".join(f"{key}\n0 1 1 1,0,{ids}\n1 2 3 1,0,{ids}\n2\n\n" for key in keys)


def lay_out(root, files):
    """A number stands for that many seconds of silence."""
    for name, content in files.items():
        path = root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, int):
            with wave.open(str(path), "wb") as audio:
                audio.setparams((1, 2, 8000, 0, "NONE", ""))
                audio.writeframes(bytes(16000 * content))
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return root


@pytest.fixture
def decode(tmp_path):
    def make(files=None, keys=("u1",)):
        return lay_out(
            tmp_path / "s", {"decode/lat.1": lattices(*keys), "graph/words.txt": models.WORDS, **(files or {})}
        )

    return make


def said(sentences, words):
    return any(words in sentence for sentence in sentences)


@pytest.mark.parametrize("start", ["", "exp", "exp/tri3/decode_small_test", "exp/tri3/decode_small_test/lat.1"])
def test_a_recipe_is_understood_from_any_level(tmp_path, start):
    files = {
        "exp/tri3/decode_small_test/lat.1": lattices("z", "a", "m"),
        "exp/tri3/decode_small_test.si/lat.1": lattices("first-pass"),
        "exp/tri3_lats/lat.1": lattices("training"),
        "exp/tri3/decode_small_test/wer_9_0.0": "%WER 20.00 [ 20 / 100 ]",
        "exp/tri3/decode_small_test/wer_12_0.5": "compute-wer\n%WER 9.00 [ 9 / 100 ]",
        "exp/tri3/graph_big/words.txt": "<eps> 0\n",
        "exp/tri3/graph_small/words.txt": models.WORDS,
        "data/dev/utt2spk": "other nobody\n",
        "data/eval/segments": "a rec10 0 1\nm rec2 2 3\nz rec2 0.5 1.5\n",
        "data/eval/utt2spk": "a anna\nm anna\nz jón\n",
        "data/eval/wav.scp": "rec2 sox /home/x/corpus/rec2.wav -t wav - remix 2 |\nrec10 C:\\corpus\\rec10.wav\n",
        "corpus/rec2.wav": 3,
        "corpus/rec10.wav": 1,
    }
    source = read_kaldi_source(lay_out(tmp_path, files) / start)
    assert [(s.id, s.recording, s.offset_seconds, s.speaker) for s in source.segments] == [
        ("z", "rec2", 0.5, "jón"),
        ("m", "rec2", 2, "anna"),
        ("a", "rec10", 0, "anna"),
    ]
    assert [(r.path, r.channel) for r in source.recordings] == [
        (tmp_path / "corpus/rec2.wav", 1),
        (tmp_path / "corpus/rec10.wav", None),
    ]
    assert (source.segments[0].lattice.lm_weight, source.segments[0].lattice.word_penalty) == (12, 0.5)
    assert source.vocabulary == ["the", "a", "motion"]
    assert said(source.warnings, "was chosen over")


def test_the_decoders_log_names_the_word_list(tmp_path):
    files = {
        "exp/chain/tdnn/decode/lat.1": lattices("u1"),
        "exp/chain/tdnn/decode/log/decode.1.log": "# latgen --word-symbol-table=exp/other/graph_x/words.txt",
        "exp/chain/tdnn/graph/words.txt": "<eps> 0\n",
        "exp/other/graph_x/words.txt": models.WORDS,
    }
    assert "Words from exp/other/graph_x/words.txt." in read_kaldi_source(lay_out(tmp_path, files)).findings


def test_several_decodes_are_listed(decode):
    with pytest.raises(RedraftError, match="Open one of them: decode, decode_dev"):
        read_kaldi_source(decode({"decode_dev/lat.1": lattices("u2")}))


def test_a_folder_without_lattices(tmp_path):
    with pytest.raises(RedraftError, match="no Kaldi lattices"):
        read_kaldi_source(tmp_path)


def test_a_missing_word_list(tmp_path):
    with pytest.raises(RedraftError, match=r"no words\.txt was found"):
        read_kaldi_source(lay_out(tmp_path / "s", {"decode/lat.1": lattices("u1")}))


def test_what_is_not_found_is_said_to_be_assumed(decode):
    source = read_kaldi_source(decode(keys=["part10", "part2"]))
    assert [(r.id, r.path) for r in source.recordings] == [("part2", None), ("part10", None)]
    assert sum(finding.startswith("Assumed") for finding in source.findings) == 3
    assert [warning[:17] for warning in source.warnings] == ["Word times are ap", "There is no audio"]


def test_options_override_what_is_found(decode):
    files = {
        "decode/scoring_kaldi/wer_details/lmwt": "junk",
        "other.txt": "<eps> 0\nein 1\nx 2\nAntrag 3\n",
        "x.wav": 2,
    }
    root = decode(files)
    options = {"lm_weight": 5, "word_penalty": 1, "frame_shift": 0.02}
    source = read_kaldi_source(root, words=root / "other.txt", audio=root / "x.wav", **options)
    lattice = source.segments[0].lattice
    assert (lattice.best_path().words, lattice.best_path().cost, lattice.duration_seconds) == (["ein", "Antrag"], 4, 2)
    assert source.recordings[0].path == root / "x.wav"
    with pytest.raises(RedraftError, match="lmwt should hold one number"):
        read_kaldi_source(root)


@pytest.mark.parametrize(
    "evidence",
    [
        {"frame_subsampling_factor": "3\n"},
        {"decode/frame_shift": "0.03\n"},
        {"data/wav.scp": "u1 u1.wav\n", "u1.wav": 3},
        {"data/segments": "u1 rec 10 13\n"},
        {"final.mdl": models.binary_model(chain=True)},
    ],
    ids=lambda evidence: next(iter(evidence)),
)
def test_30_ms_frames_are_recognised(decode, evidence):
    source = read_kaldi_source(decode(evidence))
    assert source.segments[0].lattice.duration_seconds == pytest.approx(3)
    assert not said(source.warnings, "differ in length")


def test_lengths_that_disagree_are_warned_of(decode):
    assert said(read_kaldi_source(decode({"audio/u1.wav": 7})).warnings, "1.00 s by its lattice and 7.00 s")


def test_missing_audio_is_one_warning_and_a_shared_file_name_is_not_guessed_at(decode):
    table = "u1 /c/anna/1.wav\nu2 /c/jon/1.wav\nu3 /c/x.wav\n"
    root = decode({"data/wav.scp": table, "anna/1.wav": 1, "1.wav": 1}, keys=["u1", "u2", "u3"])
    source = read_kaldi_source(root)
    assert [recording.path.exists() for recording in source.recordings] == [True, False, False]
    assert sum("missing for 2 of 3" in warning for warning in source.warnings) == 1


def test_audio_may_be_given_as_a_folder_but_one_file_cannot_be_many_recordings(decode, tmp_path):
    root, audio = decode(keys=["u1", "u2"]), lay_out(tmp_path / "a", {"x/u1.wav": 1, "u2.wav": 1, "all.wav": 2})
    assert [r.path for r in read_kaldi_source(root, audio=audio).recordings] == [audio / "x/u1.wav", audio / "u2.wav"]
    with pytest.raises(RedraftError, match="2 recordings"):
        read_kaldi_source(root, audio=audio / "all.wav")


@pytest.mark.parametrize(
    ("entry", "name", "channel"),
    [
        ("My Audio/é #1.wav", "My Audio/é #1.wav", None),
        ("flac -c -d -s a/b.flac |", "a/b.flac", None),
        ("/kaldi/tools/sph2pipe -f wav -p -c 2 /ldc/sw01.sph |", "/ldc/sw01.sph", 1),
        ('ffmpeg -i "my talk.mp3" -f wav -ar 16000 - | sox -t wav - -t wav - |', "my talk.mp3", None),
        ("/usr/bin/sox -t raw /corpus/one -c 1 -t wav -|", "/corpus/one", None),
    ],
)
def test_the_file_is_found_in_a_command(entry, name, channel):
    assert parse_audio_entry(entry) == (name, channel)


def test_commands_are_not_run(decode, tmp_path):
    source = read_kaldi_source(decode({"data/wav.scp": f"u1 touch {tmp_path / 'ran'} |\n"}))
    assert not (tmp_path / "ran").exists()
    assert said(source.warnings, "audio is missing")


def test_bad_lattices_are_named_and_the_rest_opens(decode):
    files = {"decode/lat.2": "u2\n0 1 1\n1 0 1\n1\n\n" + lattices("u1", "u3", "u4")[:-30], "decode/lat.3.gz": b""}
    source = read_kaldi_source(decode(files))
    assert [(s.id, s.lattice is not None) for s in source.segments] == [("u1", True), ("u2", False), ("u3", True)]
    for words in ("u2 in decode/lat.2: the lattice has a cycle", "in lattice u4", "lat.3.gz holds no", "more than one"):
        assert said(source.warnings, words)


def test_nothing_usable_is_an_error(decode):
    with pytest.raises(RedraftError, match=r"lat\.1 has no usable lattice.*cycle"):
        read_kaldi_source(decode({"decode/lat.1": "u\n0 0 1\n0\n\n"}))


def test_a_bad_segments_line_is_named(decode):
    with pytest.raises(RedraftError, match="segments, line 1"):
        read_kaldi_source(decode({"data/segments": "u1 rec 5 2\n"}))


def test_a_source_past_the_limit_is_refused(decode, monkeypatch):
    monkeypatch.setattr(limits, "SOURCE_ARCS", 3)
    with pytest.raises(RedraftError, match="the limit is 3 arcs"):
        read_kaldi_source(decode(keys=["u1", "u2"]))


def test_progress_can_cancel(decode):
    def cancel(activity, share):
        raise Cancelled

    with pytest.raises(Cancelled):
        read_kaldi_source(decode(), progress=cancel)


def test_lattices_marked_as_word_aligned_have_exact_times(tmp_path):
    words = write_archive(tmp_path / "lat.1.gz", [("u1", lattice_from("0 1 - 0 40\n1 2 order 0 60"))])
    write_words(tmp_path / "words.txt", words)
    source = read_kaldi_source(lay_out(tmp_path, {"word_aligned": "", "frame_shift": "0.01", "u1.wav": 1}))
    lattice = source.segments[0].lattice
    assert (word_times(lattice, lattice.best_path().arcs), source.warnings) == ([(0.4, 1.0)], [])


def test_swahili_opens_complete_with_kaldis_word_times():
    source = read_kaldi_source(shared("kaldi/swahili-gmm"))
    assert source.warnings == []
    assert all(recording.path.is_file() for recording in source.recordings)
    expected = expected_ctm("swahili-gmm", "word-aligned.ctm")
    errors = [
        abs(round(start, 2) - row[1])
        for s in source.segments
        for (start, _), row in zip(word_times(s.lattice, s.lattice.best_path().arcs), expected[s.id], strict=True)
    ]
    assert len(errors) == sum(map(len, expected.values()))
    assert np.mean(np.round(errors, 3) <= 0.03) >= 0.98


@pytest.mark.parametrize(("name", "shift"), [("english-chain", 0.03), ("vietnamese-gmm", 0.01)])
def test_the_speed_of_speech_shows_the_frame_shift(name, shift):
    source = read_kaldi_source(shared(f"kaldi/{name}"))
    assert source.segments[0].lattice.frame_shift == shift
    assert not said(source.warnings, "word list")


def test_a_longer_word_list_of_another_system_is_noticed():
    words = shared("kaldi/english-chain/graph/words.txt")
    with pytest.raises(RedraftError, match="is not the word list"):
        read_kaldi_source(shared("kaldi/vietnamese-gmm"), words=words)
    assert said(read_kaldi_source(shared("kaldi/swahili-gmm"), words=words).warnings, "may be the wrong word list")
