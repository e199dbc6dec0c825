"""Chen's method against the tagger: `python -m tests.benchmarks.punctuation [hansard] [europarl] [earnings]`.

The punctuator and the formatter alone, with no learned edits or house style. Times are processor time on one core.
"""

import os

os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from models.draft.punctuation.punctuator import ENGLISH, Punctuator, heard_passage, spoken_passage
from models.draft.stream import Heard
from models.text.formatter import as_text, format_tokens
from models.text.language import Language
from models.text.tokeniser import tokenise
from models.text.tokens import HYPHEN, is_word
from tests.support.shared_data import ROOT

LANGUAGE = Language.named("en")
UNTIMED = [{"method": method, "use_pauses": False} for method in ("chen", "tagger", "combined")]
TIMED = [{"method": method} for method in ("chen", "tagger", "combined")]
TIMED += [{"method": "chen", "shortest_pause": seconds} for seconds in (0.03, 0.06)]


def read_heard(folder):
    found = {}
    for path in sorted(folder.glob("*.ctm")):
        rows = [line.split() for line in path.read_text(encoding="utf-8").splitlines()]
        found[path.stem] = [Heard(row[4], float(row[2]), float(row[2]) + float(row[3]), float(row[5])) for row in rows]
    for path in sorted(folder.glob("*.asr.txt")):
        tokens = tokenise(path.read_text(encoding="utf-8"), LANGUAGE)
        found[path.name.removesuffix(".asr.txt")] = [Heard(token) for token in tokens if is_word(token)]
    return found


def trained_on(folder):
    passages = []
    for name, heard in read_heard(folder).items():
        final = (folder / f"{name}.final.txt").read_text(encoding="utf-8")
        passages.append(heard_passage(heard, tokenise(final, LANGUAGE, [each.word for each in heard])))
    began = time.process_time()
    punctuator = Punctuator.train(passages)
    print(f"trained on {sum(len(each.words) for each in passages)} words in {time.process_time() - began:.0f} s")
    return punctuator


def compare(punctuator, folder, options):
    passages = {name: spoken_passage(heard) for name, heard in read_heard(folder).items()}
    for chosen in options:
        began = time.process_time()
        restored = {name: punctuator.restore(passage, **chosen) for name, passage in passages.items()}
        speed = sum(map(len, restored.values())) / (time.process_time() - began)
        with tempfile.TemporaryDirectory() as drafts:
            for name, words in restored.items():
                tokens = [token for word, mark in words for token in (word, HYPHEN if mark == "-" else mark) if token]
                Path(drafts, f"{name}.txt").write_text(as_text(format_tokens(tokens, LANGUAGE)), encoding="utf-8")
            scorer = [sys.executable, ROOT.parent / "tools/score_drafts.py", drafts, folder]
            score = json.loads(subprocess.check_output(scorer))
        figures = f"{score['token_errors']:.2%} errors, F1 {score['punctuation_f1']:.3f}, {speed:.0f} words/s"
        print(folder.parent.name, chosen, figures, flush=True)


def main(names):
    for name in names:
        folder, pretrained = ROOT / "pairs" / name, Punctuator.load(ENGLISH)
        if name == "earnings":
            compare(pretrained, folder / "dev", [UNTIMED[2], TIMED[2]])
            compare(trained_on(folder / "train"), folder / "dev", UNTIMED + TIMED)
        else:
            compare(pretrained, folder / "dev", UNTIMED)


if __name__ == "__main__":
    main(sys.argv[1:] or ["hansard", "europarl", "earnings"])
