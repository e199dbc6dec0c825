"""Measures `redraft harvest` on recordings whose text is known, after making that text unreliable.

    python -m tests.benchmarks.harvest [--exact] FOLDER_OR_RECORDING...

Exits non-zero if fewer than 98% of the reliable words were spoken, or under 70% of the speech frames are kept.
"""

import argparse
import os
import random
import re
import shutil
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from editor.archive.harvest import harvest_archive
from editor.archive.local import LocalExecutor
from editor.audio.decoding import duration_seconds
from models.text.language import Language
from models.text.tokeniser import tokenise
from models.text.tokens import is_word
from models.text.words import fold

LEAST_PRECISION, LEAST_KEPT = 0.98, 0.70
SENTENCES_DROPPED, SENTENCES_MOVED = 0.05, 0.1
WORDS_REPLACED, WORDS_DROPPED, WORDS_ADDED = 0.04, 0.02, 0.02


def unreliable(text: str, chance: random.Random) -> str:
    """Wrong words are drawn from the text itself, so they are mostly short, common and easy to mishear."""
    pool = re.findall(r"[a-z']+", text.lower())
    sentences = [s for s in re.split(r"(?<=[.?!])\s+", text.strip()) if chance.random() >= SENTENCES_DROPPED]
    for sentence in [s for s in sentences if chance.random() < SENTENCES_MOVED]:
        sentences.remove(sentence)
        sentences.insert(chance.randint(0, len(sentences)), sentence)
    words = []
    for word in " ".join(sentences).split():
        draw = chance.random()
        if draw >= WORDS_DROPPED:
            words.append(chance.choice(pool) if draw < WORDS_DROPPED + WORDS_REPLACED else word)
        if chance.random() < WORDS_ADDED:
            words.append(chance.choice(pool))
    return f"REPORT OF: 12 May 2020\n{' '.join(words)}\nSigned electronically.\n"


def measure(source: Path, exact: bool) -> bool:
    recordings = [path for path in sorted(source.iterdir()) if path.suffix != ".txt"] if source.is_dir() else [source]
    truths = {path.stem: path.with_suffix(".final.txt").read_text(encoding="utf-8") for path in recordings}
    chance = random.Random(0)
    with tempfile.TemporaryDirectory() as scratch:
        archive, output = Path(scratch, "speaker"), Path(scratch, "data")
        archive.mkdir()
        for path in recordings:
            shutil.copy(path, archive)
            text = truths[path.stem] if exact else unreliable(truths[path.stem], chance)
            (archive / f"{path.stem}.final.txt").write_text(text, encoding="utf-8")
        before = sum(os.times()[:4])
        (share,) = harvest_archive(archive, output, LocalExecutor(), warn=print).speakers
        seconds = sum(os.times()[:4]) - before
        marked = defaultdict(list)
        for line in (output / "marks.ctm").read_text(encoding="utf-8").splitlines():
            key, *_, word, reliable = line.split()
            marked[key.split("-")[1]].append((word, reliable == "1"))
    right = 0
    for name, words in marked.items():
        heard = [word for word, _ in words]
        spoken = [fold(token) for token in tokenise(truths[name], Language.named("en"), heard) if is_word(token)]
        for block in Levenshtein.opcodes(heard, spoken).as_matching_blocks():
            right += sum(reliable for _, reliable in words[block.a : block.a + block.size])
    precision, kept = right / share.reliable_words, share.reliable_frames / share.speech_frames
    audio = sum(map(duration_seconds, recordings))
    print(
        f"{source}: {right} of {share.reliable_words} reliable words were spoken ({precision:.1%}); "
        f"{kept:.1%} of speech frames kept; {seconds:.0f} s of processor time for {audio:.0f} s of audio"
    )
    return precision >= LEAST_PRECISION and kept >= LEAST_KEPT


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="+", type=Path)
    parser.add_argument("--exact", action="store_true", help="leave the texts as they are")
    options = parser.parse_args()
    results = [measure(source, options.exact) for source in options.sources]
    sys.exit(not all(results))
