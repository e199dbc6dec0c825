"""How exactly and how fast the formatter undoes the tokeniser, with a house style learned from `train`.

python -m tests.benchmarks.formatting ../shared/data/pairs/earnings ../shared/data/pairs/dictation
"""

import sys
import time
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from lattice.base.textfile import read_text
from models.text.formatter import as_text, format_tokens
from models.text.language import Language
from models.text.style import HouseStyle
from models.text.tokeniser import tokenise


def measure(folder: Path) -> None:
    language = Language.named("en")
    train, dev = ([read_text(path) for path in (folder / part).glob("*.final.txt")] for part in ("train", "dev"))
    words = sum(len(text.split()) for text in dev)
    began = time.process_time()
    tokenised = [tokenise(text, language) for text in dev]
    print(f"{folder.name}: tokenised {words / (time.process_time() - began):,.0f} words a second")
    for name, style in (("default", HouseStyle()), ("learned", HouseStyle.learn(train, language))):
        began = time.process_time()
        texts = [as_text(format_tokens(tokens, language, style)) for tokens in tokenised]
        speed = words / (time.process_time() - began)
        errors = sum(Levenshtein.distance(ours.split(), text.split()) for ours, text in zip(texts, dev, strict=True))
        print(f"  {name} style: {1 - errors / words:.1%} of words come back, {speed:,.0f} words a second")


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        measure(Path(argument))
