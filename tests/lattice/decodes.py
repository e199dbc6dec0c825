"""The public decodes, and what Kaldi's own programs made of them."""

from collections import defaultdict
from functools import cache

from lattice import read_kaldi
from tests.support.shared_data import shared

LM_WEIGHTS = {"english-chain": 10, "vietnamese-gmm": 17, "swahili-gmm": 17}


@cache
def lattices_of(name):
    folder = shared(f"kaldi/{name}")
    return dict(read_kaldi(folder / "decode", words=folder / "graph/words.txt", lm_weight=LM_WEIGHTS[name]))


def expected_paths(name):
    lines = shared(f"kaldi/{name}/expected/best-path.txt").read_text("utf-8").splitlines()
    return {key: words for key, *words in map(str.split, lines)}


def expected_ctm(name, file):
    """By utterance, the (word, start, confidence) of each line."""
    rows = defaultdict(list)
    for line in shared(f"kaldi/{name}/expected/{file}").read_text("utf-8").splitlines():
        key, _, start, _, word, confidence = line.split()
        rows[key].append((word, float(start), float(confidence)))
    return rows
