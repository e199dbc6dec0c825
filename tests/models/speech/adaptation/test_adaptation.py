import json
from dataclasses import replace

import numpy as np
import pytest

from editor.audio.decoding import decode, to_mono
from lattice.base.errors import RedraftError
from models.speech.adaptation.acoustic_model import read_model, write_model
from models.speech.adaptation.corpus import Example
from models.speech.adaptation.decoders import FrontEnd, GeneralLanguage, TimedWord
from models.speech.adaptation.estimation import extended_baum_welch, map_estimate, mllr
from models.speech.adaptation.graphs import GraphMaker
from models.speech.adaptation.held_back import reliable_errors
from models.speech.adaptation.installing import install
from models.speech.adaptation.language import SpeakerLanguage, count_trigrams
from models.speech.adaptation.manifest import LANGUAGE, MANIFEST, read_language, read_manifest, write_language
from models.speech.adaptation.statistics import Accumulator, Discrimination, Sums
from models.speech.sphinx.library import built_in_model, load_decoder
from models.speech.sphinx.paths import scratch_folder
from models.speech.sphinx.recogniser import SphinxRecogniser, dithered, vocabulary
from resources.recipes.demos import DEMOS

WORDS = ["she", "brought", "a", "list", "of", "questions", "to", "the", "appointment", "period"]


@pytest.fixture(scope="module")
def model():
    pytest.importorskip("pocketsphinx")
    return read_model(built_in_model())


@pytest.fixture(scope="module")
def graphs(model):
    return GraphMaker(model.topology, GeneralLanguage({}).pronunciations, lambda word: 5.0)


@pytest.fixture(scope="module")
def samples():
    return to_mono(np.concatenate(list(decode(DEMOS / "medical" / "medical.ogg", 16000))))[78_400:140_480]


@pytest.fixture(scope="module")
def example(model, graphs, samples):
    with scratch_folder() as scratch:
        [cepstra] = FrontEnd(built_in_model(), scratch / "cepstra")([samples])
    plain = Example(cepstra, np.ones(len(cepstra), np.float32), WORDS, graphs.numerator(WORDS, len(cepstra)))
    spans = dict(zip(WORDS, Accumulator(model).word_spans(plain), strict=True))
    spans |= {"bought": spans["brought"], "lest": spans["list"], "ointment": spans["appointment"]}
    timed = [TimedWord(word, start, end, end) for word, (start, end) in spans.items()]
    return plain._replace(denominator=graphs.denominator(timed, len(cepstra)))


def test_a_written_model_reads_back(model, tmp_path):
    write_model(model, built_in_model(), tmp_path)

    again = read_model(tmp_path)

    assert np.array_equal(again.means, model.means)
    assert np.allclose(again.variances, model.variances)
    assert np.allclose(again.weights, model.weights, rtol=0.06)


@pytest.mark.parametrize("name", ["mdef", "means", "sendump", "transition_matrices", "feat.params"])
def test_a_cut_model_file_is_refused(model, tmp_path, name):
    write_model(model, built_in_model(), tmp_path)
    (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:70])

    with pytest.raises(RedraftError, match="cannot be adapted"):
        read_model(tmp_path)


def test_alignment_uses_the_senones_that_the_decoder_does(model, samples, example):
    decoder = load_decoder(None, lm=None, bestpath=False)
    for prepare in (lambda: decoder.set_align_text(" ".join(WORDS)), decoder.set_alignment):
        prepare()
        decoder.start_utt()
        decoder.process_raw(dithered(samples).tobytes(), full_utt=True)
        decoder.end_utt()
    theirs = np.zeros(len(model.weights))
    for state in decoder.get_alignment().states():
        theirs[int(state.name)] += state.duration

    ours = Accumulator(model).gather([example]).numerator.counts[:, 0].sum(axis=1)

    assert ours.sum() == pytest.approx(len(example.cepstra), rel=0.01)
    assert np.minimum(ours, theirs).sum() > 0.8 * theirs.sum()


@pytest.mark.parametrize("discrimination", [None, Discrimination()])
def test_frames_count_by_their_weights(model, example, discrimination):
    early = (np.arange(len(example.weights)) < 110).astype(np.float32)
    whole, first, rest, none = (
        Accumulator(model, discrimination).gather([example._replace(weights=weights)])
        for weights in (example.weights, early, 1 - early, 0 * early)
    )

    assert whole.numerator.counts.any()
    assert np.allclose(first.numerator.features + rest.numerator.features, whole.numerator.features)
    assert np.allclose(first.denominator.squares + rest.denominator.squares, whole.denominator.squares)
    assert not none.numerator.counts.any()
    assert not none.denominator.counts.any()


def test_a_transcript_too_long_for_its_sound_is_passed_over(model, graphs, example):
    crowded = example._replace(numerator=graphs.numerator(WORDS * 9, len(example.cepstra)))

    assert Accumulator(model).gather([crowded]).frames == 0


def test_mllr_recovers_an_affine_transform(model):
    moved = model.means @ (np.eye(13) + np.random.default_rng(0).normal(0, 0.05, (13, 13))) + 2.0
    counts = np.zeros(model.weights.shape, np.float32)
    counts[np.unique(model.topology.codebooks, return_index=True)[1]] = 10

    found = mllr(model, Sums(counts, 10 * moved, 10 * (moved**2 + model.variances)))

    assert np.allclose(found.means, moved, atol=0.05)
    assert np.allclose(found.variances, model.variances, rtol=0.01)


def test_map_raises_the_likelihood_and_leaves_unheard_phones(model, example):
    before = Accumulator(model).gather([example])

    adapted = map_estimate(model, before.numerator)

    assert Accumulator(adapted).gather([example]).log_likelihood > before.log_likelihood
    unheard = model.topology.phones.index("ZH")
    assert np.allclose(adapted.means[unheard], model.means[unheard])


def test_an_mmi_step_favours_the_transcript_over_its_rivals(model, example):
    blurred = replace(model, variances=model.variances * 3)
    before = Accumulator(blurred, Discrimination()).gather([example])

    after = Accumulator(extended_baum_welch(blurred, blurred, before), Discrimination()).gather([example])

    assert before.numerator.counts.sum() == pytest.approx(before.denominator.counts.sum(), rel=0.05)
    assert after.log_likelihood > before.log_likelihood
    assert after.wrong_frames < before.wrong_frames


@pytest.mark.parametrize("history", [(), ("<s>",), ("<s>", "a"), ("a", "b"), ("x", "b"), ("x", "y")])
def test_the_speakers_probabilities_add_up_to_one(history):
    language = SpeakerLanguage(count_trigrams([["a", "b", "c"], ["a", "b"], ["c", "a", "b", "b"]]))

    assert sum(language.probability((*history, word)) for word in ("a", "b", "c", "</s>")) == pytest.approx(1)


def test_the_share_follows_how_well_the_documents_predict_speech():
    language = SpeakerLanguage(count_trigrams([["a", "b", "c"]]))
    language.fit_share([("a", "b", "c")], lambda words: 8.0)
    trusted = language.share
    language.fit_share([("a", "b", "z")], lambda words: 8.0)

    assert language.share < 0.1 < 0.7 < trusted


def test_the_recogniser_hears_a_speakers_new_word(model, samples, tmp_path):
    write_model(model, built_in_model(), tmp_path)
    sentence = [word.replace("questions", "kwestjuns") for word in WORDS]
    write_language(SpeakerLanguage(count_trigrams([sentence]), {"kwestjuns": "K W EH S CH AH N Z"}), tmp_path)

    with scratch_folder() as scratch:
        arcs = SphinxRecogniser(tmp_path, scratch / "lattice").recognise(samples).arcs

    assert "kwestjuns" in {arc.word for arc in arcs}
    assert "kwestjuns" in vocabulary(tmp_path)


@pytest.mark.parametrize(
    ("heard", "errors"), [("a b c d", 0), ("x b c d", 1), ("a b x d", 0), ("a x b c d", 1), ("a b c x d", 0), ("", 3)]
)
def test_only_reliable_words_are_judged(heard, errors):
    assert reliable_errors(heard.split(), list("abcd"), [True, True, False, True]) == errors


@pytest.mark.parametrize(
    ("content", "message"), [({"version": 2}, "later release"), ({"version": 1, "counts": 3}, "damaged")]
)
@pytest.mark.parametrize(("name", "read"), [(MANIFEST, read_manifest), (LANGUAGE, read_language)])
def test_unreadable_additions_are_named(tmp_path, name, read, content, message):
    (tmp_path / name).write_text(json.dumps({"format": "redraft speaker model", **content}))

    with pytest.raises(RedraftError, match=message):
        read(tmp_path)


def test_installing_replaces_a_model_whole_and_nothing_else(tmp_path):
    for folder, names in {"new": [MANIFEST], "old": [MANIFEST, LANGUAGE], "mixed": [MANIFEST, "notes"]}.items():
        (tmp_path / folder).mkdir()
        for name in names:
            (tmp_path / folder / name).write_text(folder)

    install(tmp_path / "new", tmp_path / "old")
    with pytest.raises(RedraftError, match="notes, which would be lost"):
        install(tmp_path / "new", tmp_path / "mixed")

    assert [path.read_text() for path in (tmp_path / "old").iterdir()] == ["new"]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["mixed", "new", "old"]
