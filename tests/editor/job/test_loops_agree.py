"""Whether a loop is compiled depends on timing, so it must make no difference."""

from itertools import islice
from pathlib import Path

import numpy as np
import pytest

from editor.assist.profiles import load_profile
from editor.importers.detection import ImportOptions, read_source
from lattice.base import compiled
from lattice.formats.packing import pack
from lattice.posteriors import arc_posteriors, word_posteriors
from lattice.prune import prune
from lattice.pushing import onward_probabilities
from lattice.times import word_times
from models.draft.stream import Heard
from tests.support.shared_data import ROOT

DEMO = Path(__file__).parents[3] / "resources" / "demo" / "medical"


@pytest.fixture
def both_ways(monkeypatch):
    def results(work):
        with compiled.compiling_everything():
            yield work()
        monkeypatch.setattr(compiled._PatientLoop, "__call__", lambda loop, *given: loop._without_compiler(*given))
        yield work()

    return results


@pytest.mark.parametrize("decode", [DEMO, ROOT / "kaldi" / "swahili-gmm"], ids=["demo", "real"])
def test_lattices_give_the_same_either_way(both_ways, decode):
    if not decode.exists():
        pytest.skip("needs the public data")

    def work():
        exact, numbers = [], []
        for segment in islice(read_source(decode, ImportOptions()).segments, 16):
            lattice = segment.lattice
            path = lattice.best_path()
            exact += [pack(lattice), pack(prune(lattice, 60)), lattice.best_path(path.words[:2]).arcs.tolist()]
            numbers += [word_posteriors(lattice, path), np.ravel(word_times(lattice, path.arcs))]
            numbers += [arc_posteriors(lattice), onward_probabilities(lattice, lattice.cost)]
        return exact, np.concatenate(numbers)

    (exact, numbers), (same, close) = both_ways(work)
    assert exact == same
    np.testing.assert_allclose(numbers, close, rtol=0, atol=1e-12)


def test_drafts_are_the_same_either_way(both_ways):
    words = [word for line in (DEMO / "data" / "text").read_text().splitlines() for word in line.split()[1:]]
    profile = load_profile("medical")
    one, other = both_ways(lambda: profile.draft([Heard(word) for word in words]))
    assert one == other
