"""The decoder, its searches and its guards, with the real tiny model."""

from itertools import pairwise

import ctranslate2
import numpy as np
import pytest

from models.speech.detection import Speech, speech_windows
from models.speech.whisper import recogniser
from models.speech.whisper.beam import best_text
from models.speech.whisper.hearing import Rival, replaced
from models.speech.whisper.model import Whisper
from models.speech.whisper.recogniser import Recogniser
from models.speech.whisper.terms import Terms
from models.speech.whisper.window import ForcedText
from models.speech.whisper.word_lists import WordLists
from models.text.english import english_words
from models.text.words import bare
from tests.support.whisper import OPENING, demo_sound, tiny_model

SOUND = demo_sound()[:76000]


@pytest.fixture(scope="module")
def whisper():
    return Whisper(tiny_model(), 1)


@pytest.fixture(scope="module")
def window(whisper):
    return whisper.window(whisper.listen(SOUND), "en")


@pytest.fixture(scope="module")
def ordinary():
    return set(english_words())


def test_the_decoder_agrees_with_ctranslate2(whisper, window):
    from faster_whisper.feature_extractor import FeatureExtractor

    from models.speech.loudness import audible

    features = FeatureExtractor()(np.pad(audible(SOUND), (0, 480000 - len(SOUND))))[None, :, :3000]
    prompt = [whisper.tokens.special(name) for name in ("startoftranscript", "notimestamps")]
    peer = ctranslate2.models.Whisper(str(tiny_model()), compute_type="float32", intra_threads=1)
    (theirs,) = peer.generate(
        ctranslate2.StorageView.from_array(features.copy()), [prompt], beam_size=1, return_scores=True, length_penalty=0
    )
    (tokens,), (score,) = theirs.sequences_ids, theirs.scores
    assert window.costs([(window.start, [*tokens, whisper.tokens.end])])[0] == pytest.approx(-score, abs=0.3)
    assert list(map(bare, whisper.tokens.text(best_text(window, 100).tokens).split())) == list(
        map(bare, OPENING.split())
    )


def test_branches_scored_together_do_not_see_each_other(whisper, window):
    texts = [whisper.tokens.of_words(text.split()) for text in ("Mr Speaker, thank", "Mr Baker thanks", "Madam")]
    together = window.costs([(window.start, tokens) for tokens in texts])
    alone = (whisper.window(window.tree.fresh(), "en") for _ in texts)
    assert together == pytest.approx([w.costs([(w.start, t)])[0] for w, t in zip(alone, texts, strict=True)], abs=0.3)


def test_a_text_may_be_longer_than_224_tokens_and_is_cut_only_at_the_models_limit(window):
    assert len(ForcedText(window, ["word"] * 300).words) == 300
    assert 430 < len(ForcedText(window, ["word"] * 900).words) < 448


def test_no_words_are_lost_where_the_tokens_run_out(whisper, monkeypatch):
    (speech,) = speech_windows([demo_sound()[:216000]])

    def recognised():
        results = Recogniser(whisper, lambda _: Terms(whisper.tokens, WordLists([], [], [], ())), None).recognise(
            speech
        )
        return [bare(word) for result in results for word in result.words]

    whole = recognised()
    monkeypatch.setattr(recogniser, "best_text", lambda window, most: best_text(window, 24))
    capped = recognised()
    assert len(whole) > 30 and abs(len(capped) - len(whole)) <= 2 and capped[-2:] == whole[-2:]


def with_terms(window, ordinary, wrong, right, own=(), field=()):
    words = OPENING.replace(right, wrong).split()
    rivals = Terms(window.tokens, WordLists(own, field, [], ordinary)).rivals(
        ForcedText(window, words), range(len(words))
    )
    return " ".join(replaced(words, rivals)[0]), rivals


@pytest.mark.parametrize("wrong", ["importunt", "him poor tunt"])
def test_a_listed_term_takes_the_place_of_garbled_words(window, ordinary, wrong):
    assert with_terms(window, ordinary, wrong, "important", field=["important", "pneumothorax"])[0] == OPENING


def test_the_offices_spelling_of_a_name_is_taken(window, ordinary):
    assert with_terms(window, ordinary, "Speaker", "Speaker", own=["Ann Speeker"])[0].startswith("Mr Speeker,")


def test_a_name_does_not_swallow_the_word_beside_it(window, ordinary):
    assert with_terms(window, ordinary, "Speaker", "Speaker", own=["Speeker"])[0].startswith("Mr Speeker,")


def test_a_listed_word_does_not_displace_its_own_inflection(window, ordinary):
    assert with_terms(window, ordinary, "", "", own=["Speakers"])[0] == OPENING


def test_a_term_is_only_a_rival_where_another_sounds_nearer(window, ordinary):
    text, rivals = with_terms(window, ordinary, "impotunt", "important", field=["important", "impotent"])
    assert "impotunt" in text and {("important",), ("impotent",)} <= {rival.words for rival in rivals}


def test_whispers_own_rivals_neither_garble_a_term_nor_take_it_along(whisper, ordinary):
    terms, text = (
        Terms(whisper.tokens, WordLists([], ["effusion", "pleural"], [], ordinary)),
        ["A", "plural", "effusion."],
    )
    both, garbled = Rival(1, 3, ("pleural", "fusion."), -1.0), Rival(2, 3, ("efyoozhun.",), -9.0)
    alone, *others = terms.judged([both, garbled], text)
    assert alone == (1, 2, ("pleural",), -1.0)
    assert [other.margin > 0 for other in others] == [True, True]


def test_a_term_that_was_not_said_is_not_put_in(window, ordinary):
    assert with_terms(window, ordinary, "", "", field=["impotent", "debride", "colic", "spica"])[0] == OPENING


def test_one_listed_term_is_only_a_rival_of_another(window, ordinary):
    text, rivals = with_terms(window, ordinary, "impotent", "important", field=["important", "impotent"])
    assert "impotent" in text and ("important",) in [rival.words for rival in rivals]


def test_a_term_does_not_swallow_a_number(window, ordinary):
    assert "impor ten" in with_terms(window, ordinary, "impor ten", "important", field=["important"])[0]


def test_the_words_that_a_term_displaced_are_its_rival():
    words, places, rivals = replaced(
        ["a", "new", "birth", "now"], [Rival(1, 3, ("term",), -2), Rival(3, 4, ("no",), 1)]
    )
    assert (words, places, rivals) == (["a", "term", "now"], [1], [(1, 2, ("new", "birth"), 2), (2, 3, ("no",), 1)])


def test_windows_are_short_in_order_and_cover_all_speech():
    sound = np.concatenate([demo_sound(), np.zeros(16000 * 70, np.int16), SOUND])
    windows: list[Speech] = list(speech_windows(np.array_split(sound, 150)))
    spans = [(one.offset_seconds, one.offset_seconds + one.duration_seconds) for one in windows]
    assert all(end - start < 30 for start, end in spans) and len(spans) <= 6
    assert all(0 <= later[0] - earlier[1] + 1e-6 < 1.5 for earlier, later in pairwise(spans[:-1]))
    assert spans[0][0] < 0.5 and spans[-2][1] > len(demo_sound()) / 16000 - 1.5
    assert spans[-1][0] == pytest.approx((len(sound) - len(SOUND)) / 16000, abs=0.6)
