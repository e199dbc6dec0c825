import json
import re

import pytest

from editor.audio.decoding import duration_seconds
from editor.importers.kaldi.source import read_kaldi_source
from models.speech.sphinx.lattices import LM_WEIGHT
from resources.recipes.demos import DEMOS, HINT_WITHIN_SECONDS, VOICES


def table(path):
    return {key: fields for key, *fields in map(str.split, path.read_text().splitlines())}


@pytest.mark.parametrize("name", VOICES)
def test_the_hinted_fix_is_the_first_error_and_mends_the_rest_of_its_segment(name):
    demo = DEMOS / name
    hint = json.loads((demo / "hint.json").read_text())
    said = table(demo / "data" / "text")
    source = read_kaldi_source(demo)
    lattices = {segment.id: segment.lattice for segment in source.segments}
    segment, index = hint["segment"], hint["index"]
    heard = lattices[segment].best_path().words
    fixed = [*heard[:index], hint["said"]]

    assert (source.warnings, lattices[segment].lm_weight) == ([], LM_WEIGHT)
    assert next(key for key, lattice in lattices.items() if lattice.best_path().words != said[key]) == segment
    assert heard[index] == hint["heard"] != hint["said"]
    assert fixed + heard[index + 1 :] != said[segment]
    assert lattices[segment].best_path(prefix=fixed).words == said[segment]
    assert float(table(demo / "data" / "segments")[segment][2]) < HINT_WITHIN_SECONDS


@pytest.mark.parametrize("name", VOICES)
def test_the_demo_was_built_from_its_script_and_lasts_one_to_two_minutes(name):
    demo = DEMOS / name
    said = [word for words in table(demo / "data" / "text").values() for word in words]
    assert said == re.findall(r"[a-z']+", (demo / "script.txt").read_text().lower())
    assert 60 <= duration_seconds(demo / table(demo / "data" / "wav.scp")[name][0]) <= 120
