"""Refits the rankers' shipped weights: `python -m resources.recipes.weights TEXTS SCRATCH`.

flite voices phrases from the finished documents in TEXTS, and PocketSphinx recognises them. The decodes are kept in
SCRATCH, so only the first run is slow.
"""

from __future__ import annotations

import gzip
import json
import re
import sys
import tempfile
from itertools import islice
from pathlib import Path

from editor.assist.snapshot import hypothesis_of
from editor.document.source import SourceSegment
from editor.document.tokens import Segment, Token
from editor.evaluation.references import read_references
from editor.importers.kaldi.source import read_kaldi_source
from editor.job.creating import heard_words
from lattice.build import lattice_of_words
from models.rescoring.ranker import Example
from models.rescoring.ranking_model import SHIPPED_WEIGHTS
from models.rescoring.rescored_hypothesis import Policy
from models.rescoring.rescorer import Rescorer
from models.speech.pauses import RATE
from models.speech.sphinx.lattices import to_lattice
from models.speech.sphinx.recogniser import SphinxRecogniser, vocabulary
from models.text.vocabulary import Vocabulary
from resources.recipes.demos import speak, write_decode
from resources.recipes.fit_weights import fit_weights

SETS = {
    "hansard-awb": ("hansard-commons.txt.gz", "awb", 0),
    "clinic-kal": ("clinical-notes.txt.gz", "kal16", 0),
    "hansard-slt": ("hansard-commons.txt.gz", "slt", 3000),
    "clinic-rms": ("clinical-notes.txt.gz", "rms", 1500),
}
"""The text, the voice, and how many phrases to skip. Phrases are taken in a row, so that topics recur."""
_PHRASES = 170
_SPEAKABLE = re.compile(r"[A-Za-z' ]+")


def build_decode(name: str, texts: Path, folder: Path) -> None:
    file, voice, skipped = SETS[name]
    text = gzip.decompress((texts / file).read_bytes()).decode().replace("’", "'").replace("-", " ")
    phrases = (phrase.lower().split() for phrase in re.split(r"[.,;:?!\n]", text) if _SPEAKABLE.fullmatch(phrase))
    said = list(islice((words for words in phrases if 5 <= len(words) <= 18), skipped, skipped + _PHRASES))
    segments = []
    with tempfile.TemporaryDirectory() as scratch:
        recogniser = SphinxRecogniser(None, Path(scratch) / "lattice")
        for number, words in enumerate(said):
            samples = speak(" ".join(words), voice)
            lattice = to_lattice(recogniser.recognise(samples).arcs)
            segments.append(SourceSegment(f"{name}-{number:04}", name, 20.0 * number, len(samples) / RATE, lattice))
    write_decode(folder, "none.wav", segments, said)


def examples_from(folder: Path) -> tuple[list[Example], list[Example]]:
    """The choices met in correcting a decode from start to end, with the memory growing on the way."""
    segments = read_kaldi_source(folder).segments
    references = read_references(folder / "data" / "text", [segment.id for segment in segments])
    drafts = [hypothesis_of(Segment((Token("", spoken=tuple(heard_words(s))),)), s.offset_seconds) for s in segments]
    lattices = [segment.lattice or lattice_of_words([]) for segment in segments]
    rescorer = Rescorer(drafts, lattices.__getitem__, Vocabulary(vocabulary()), Policy())
    next_words, completions = [], []
    for index, segment in enumerate(segments):
        truth = tuple(references[segment.id])
        examples = rescorer.examples(index, truth)
        next_words += examples[0]
        completions += examples[1]
        rescorer.note(index, drafts[index]._replace(words=truth, pinned=(False,) * len(truth), confirmed=True))
    return next_words, completions


def main(texts: Path, scratch: Path) -> None:
    for name in SETS:
        if not (scratch / name).exists():
            build_decode(name, texts, scratch / name)
    examples = [examples_from(scratch / name) for name in SETS]
    weights = {
        part: fit_weights([example for found in examples for example in found[column]])
        for column, part in enumerate(("next_word", "completion"))
    }
    Path(str(SHIPPED_WEIGHTS)).write_text(json.dumps(weights, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
