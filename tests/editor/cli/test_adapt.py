import multiprocessing

import kaldi_io
import numpy as np
import pytest

from editor.archive.harvest_folder import open_harvest
from editor.archive.material import gather_material
from editor.audio.decoding import decode, to_mono
from lattice.base.progress import Cancelled
from models.speech.adaptation.adapting import adapt
from models.speech.adaptation.held_back import HeldBack
from models.speech.adaptation.manifest import read_language, read_manifest
from resources.recipes.demos import DEMOS
from tests.support.commands import redraft
from tests.support.sphinx import needs_sphinx

pytestmark = needs_sphinx
DEMO = DEMOS / "medical"


def write_harvest(folder, utterances=7):
    """The start of the demo, with its true words."""
    segments, texts = ((DEMO / "data" / name).read_text().splitlines()[:utterances] for name in ("segments", "text"))
    keys = [line.split()[0] for line in segments]
    tables = {
        "segments": segments,
        "text": texts,
        "utt2spk": [f"{key} ann" for key in keys],
        "spk2utt": [f"ann {' '.join(keys)}"],
        "reco2path": [f"medical {DEMO / 'medical.ogg'}"],
        "documents.txt": [f"ann {line.split(maxsplit=1)[1]}" for line in texts] + ["ann take zorblat", "bo secret"],
        "lexicon.txt": ["zorblat Z AO R B L AE T"],
    }
    folder.mkdir()
    for name, lines in tables.items():
        (folder / name).write_text("\n".join(lines) + "\n")
    with (folder / "weights.ark").open("wb") as file:
        for key, _, start, end in map(str.split, segments):
            kaldi_io.write_vec_flt(file, np.ones(round(100 * (float(end) - float(start))) - 2, np.float32), key)
    return folder


@pytest.fixture
def harvest(tmp_path):
    return write_harvest(tmp_path / "harvest")


def test_a_model_is_made_and_a_worse_one_does_not_replace_it(harvest, tmp_path, capsys, monkeypatch):
    model = tmp_path / "ann's model"

    assert redraft("adapt", harvest, "-o", model) == 0

    made, language = read_manifest(model), read_language(model)
    assert (made.speaker, made.criterion) == ("ann", "mmi")
    assert made.errors_after <= made.errors_before < made.held_back_words
    assert list(language.pronunciations) == ["zorblat"]
    assert "secret" not in language.words()

    files = {path: path.read_bytes() for path in model.iterdir()}
    errors = iter([1, 2])
    monkeypatch.setattr(HeldBack, "errors", lambda *_: next(errors))
    assert redraft("adapt", harvest, "-o", model, "--base", model, "--criterion", "ml") == 1
    assert "made 2 errors, and its starting point 1" in capsys.readouterr().err
    assert {path: path.read_bytes() for path in model.iterdir()} == files

    errors = iter([2, 1])
    assert redraft("adapt", harvest, "-o", model, "--criterion", "ml", "--no-language-model") == 0
    assert read_manifest(model).criterion == "ml"
    assert read_language(model) is None


def test_speech_is_cut_exactly_and_either_trained_on_or_held_back(harvest):
    folder = open_harvest(harvest)
    sound = to_mono(np.concatenate(list(decode(DEMO / "medical.ogg", 16000))))

    material = gather_material(folder)

    held_back, training = list(material.held_back), list(material.training)
    assert 0 < len(held_back) < len(training)
    for spoken, utterance in zip(held_back + training, folder.utterances(), strict=True):
        assert np.array_equal(spoken.samples, sound[round(utterance.start * 16000) : round(utterance.end * 16000)])


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("spk2utt", "ann a\nbo b\n", "--speaker with one of: ann, bo"),
        ("spk2utt", "", "holds no speech"),
        ("reco2path", "medical gone.ogg\n", "gone.ogg is missing"),
        ("lexicon.txt", "zorblat Q Q\n", "phones that the model lacks"),
        ("../model", "a letter", "is not a model"),
    ],
)
def test_bad_input_is_named(harvest, tmp_path, capsys, name, content, message):
    (harvest / name).write_text(content)

    assert redraft("adapt", harvest, "-o", tmp_path / "model") == 1

    assert message in capsys.readouterr().err
    assert not (tmp_path / "model").is_dir()


def test_too_little_speech_is_refused(tmp_path, capsys):
    assert redraft("adapt", write_harvest(tmp_path / "harvest", 2), "-o", tmp_path / "model") == 1

    assert "at least 20 s" in capsys.readouterr().err


def test_cancelling_leaves_nothing(harvest, tmp_path):
    def cancel(activity, share):
        raise Cancelled

    with pytest.raises(Cancelled):
        adapt(gather_material(open_harvest(harvest)), tmp_path / "model", progress=cancel)

    assert not (tmp_path / "model").exists()
    assert not multiprocessing.active_children()
