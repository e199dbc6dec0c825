import numpy as np
import pytest

from models.draft.punctuation.network import CUES, OUTPUTS, Pass, shapes, untrained


@pytest.mark.parametrize("name", shapes(1, 1))
def test_gradients_agree_with_finite_differences(name):
    random = np.random.default_rng(1)
    weights = untrained(12, 8, random)
    weights["head_bias"] += 3  # Away from the rectifier's corner.
    rows = random.integers(-1, 12, (5, 3, 2)).astype(np.int32)
    cues = random.standard_normal((5, 3, CUES), np.float32)
    of_scores = random.standard_normal((5, 3, OUTPUTS), np.float32)
    nudge = random.standard_normal(weights[name].shape, np.float32) * np.float32(0.003)

    def run(change):
        return Pass(weights | {name: weights[name] + change}, rows, cues, 0.25, np.random.default_rng(2))

    middle = run(0)
    middle.scores()
    gradient = middle.gradients(of_scores)[name]
    along = (nudge[rows] * (rows >= 0)[..., None]).sum(axis=2).reshape(15, 8) if name == "embeddings" else nudge
    measured = ((run(nudge).scores() - run(-nudge).scores()) * of_scores).sum() / 2
    assert (gradient * along).sum() == pytest.approx(measured, rel=0.03, abs=1e-5)
