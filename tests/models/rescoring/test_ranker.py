import json

import numpy as np
import pytest

from models.rescoring.ranker import Ranker
from models.rescoring.ranking_model import SHIPPED_WEIGHTS, WHISPER_WEIGHTS, RankingModel
from models.rescoring.starting_weights import STARTING_WEIGHTS
from resources.recipes.fit_weights import fit_weights


def choices(weights, count):
    chance = np.random.default_rng(1)
    for _ in range(count):
        rows = chance.normal(size=(4, len(weights)))
        yield rows, int(np.argmax(rows @ weights + chance.gumbel(size=4)))


def test_learning_lesson_by_lesson_finds_the_weights_behind_the_choices():
    ranker, examples = Ranker({"a": 0.0, "b": 0.0}), list(choices(np.array([1.0, -0.5]), 2000))
    for start in range(0, len(examples), 10):
        ranker.learn(examples[start : start + 10])
    assert ranker.weights == pytest.approx([1.0, -0.5], abs=0.15)


def test_fitting_finds_them_too():
    truth = np.linspace(-0.4, 0.4, len(STARTING_WEIGHTS))
    assert list(fit_weights(list(choices(truth, 4000))).values()) == pytest.approx(truth, abs=0.15)


def test_stored_weights_survive_a_change_of_features():
    old = Ranker({"kept": 2.0, "dropped": 5.0})
    new = Ranker({"added": 1.0, "kept": 0.0})
    new.restore(old.state())
    assert new.weights.tolist() == [1.0, 2.0]


def test_rejections_make_proposals_less_likely_and_acceptances_more():
    ranking = RankingModel()
    ranking.note_verdict(0.7, accepted=False)
    doubting = ranking.calibrated(0.6)
    for _ in range(5):
        ranking.note_verdict(0.7, accepted=True)
    assert doubting < 0.6 < ranking.calibrated(0.6)


@pytest.mark.parametrize("file", [SHIPPED_WEIGHTS, WHISPER_WEIGHTS], ids=["decodes", "whisper"])
def test_every_shipped_weight_belongs_to_a_feature(file):
    """A feature that was renamed would silently fall back to its starting weight."""
    shipped = json.loads(file.read_text(encoding="utf-8"))
    assert {*shipped["next_word"], *shipped["completion"]} <= STARTING_WEIGHTS.keys()
