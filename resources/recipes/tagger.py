"""Rebuilds the pretrained English punctuator: `python -m resources.recipes.tagger DATA`.

DATA holds `text/` and `pairs/consultations/train/`; docs/credits.md names their sources. It takes about ten minutes.
The shipped weights had a slightly different decay of the step size, so a rebuild will not match them exactly.
"""

import gzip
import re
import sys
from pathlib import Path

from lattice.base.errors import RedraftError
from models.draft.punctuation.learning import Schedule
from models.draft.punctuation.punctuator import ENGLISH, Passage, Punctuator, text_passage
from models.text.language import Language
from models.text.tokeniser import tokenise

REPEATS = {
    "text/europarl-*.txt.gz": 1,
    "text/hansard-commons.txt.gz": 4,
    "text/clinical-notes.txt.gz": 3,
    "pairs/consultations/train/*.final.txt": 3,
}
SCHEDULE = Schedule(steps=2800, windows=56, rate=0.011, dropout=0.0, word_dropout=0.04)

_UNSPOKEN_LEAD = re.compile(r"\A(?:[^\n]{0,150}?\. [-–] |[-–] )?(?:\([A-Z]{2}\) )?")
"""As in "on behalf of the PSE Group. - (FR) Mr President"."""


def read_passages(path: Path) -> list[Passage]:
    """Two blank lines part the documents of a file."""
    text = (gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()).decode()
    documents = [document.strip() for document in text.split("\n\n\n")]
    if path.name.startswith("europarl"):
        documents = [_UNSPOKEN_LEAD.sub("", document) for document in documents]
    english = Language.named("en")
    return [text_passage(tokenise(document, english)) for document in documents]


def main(data: Path, folder: Path = ENGLISH) -> None:
    passages = []
    for pattern, repeats in REPEATS.items():
        paths = sorted(data.glob(pattern))
        if not paths:
            raise RedraftError(f"{data} has no {pattern}.")
        passages += repeats * [passage for path in paths for passage in read_passages(path)]
    Punctuator.train(passages, english=False, schedule=SCHEDULE, progress=_report).save(folder)


def _report(activity: str, share: float) -> None:
    print(f"\r{activity}: {share:.0%}", end="", file=sys.stderr, flush=True)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
