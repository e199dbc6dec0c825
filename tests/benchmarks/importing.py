"""How time and memory grow with ten times the input, and how well text is aligned with its recording.

python -m tests.benchmarks.importing [--align]
"""

import gc
import json
import sys
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time

from editor.audio.decoding import duration_seconds
from editor.importers.detection import ImportOptions, read_source
from tests.support.shared_data import ROOT
from tests.support.transcript_writers import LAYOUTS, written_as

TARGET_RATIO = 12
WORDS = 2_000


def word(n: int) -> str:
    return f"w{n * 7919 % 1009}"


def timed(count: int) -> list[dict[str, object]]:
    return [{"word": word(n), "start": n / 2, "end": n / 2 + 0.4} for n in range(count)]


def with_rival(count: int) -> str:
    rival = " ".join(word(n + (n % 20 == 0)) for n in range(count))
    return json.dumps({"results": {"channels": [{"alternatives": [{"words": timed(count)}, {"transcript": rival}]}]}})


def with_spoken_forms(count: int) -> str:
    text = " ".join(word(n) if n % 10 else str(n) for n in range(count))
    return json.dumps({"text": text, "words": timed(count)})


def phrases(layout: str, count: int) -> str:
    return written_as(layout, [" ".join(map(word, range(n, n + 10))) + f" {n}." for n in range(0, count, 10)])


WRITERS: dict[str, Callable[[int], str]] = {
    **{layout: partial(phrases, layout) for layout in LAYOUTS},
    "JSON with alternatives": with_rival,
    "JSON with spoken forms": with_spoken_forms,
    "SLF": lambda count: (
        "VERSION=1.0\n"
        + "".join(f"I={n} t={n / 2} W={word(n)}\n" for n in range(count + 1))
        + "".join(f"J={n} S={n} E={n + 1} a=-1\n" for n in range(count))
    ),
    "sausages": lambda count: "".join(f"u{n} {'[ 1 0.6 2 0.4 ] ' * 10}\n" for n in range(count // 10)),
}


def seconds_for(path: Path, repeats: int) -> float:
    gc.collect()
    began = process_time()
    for _ in range(repeats):
        read_source(path, ImportOptions())
    return (process_time() - began) / repeats


def peak_bytes(path: Path) -> int:
    tracemalloc.start()
    read_source(path, ImportOptions())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def align() -> None:
    audio, began = ROOT / "speech" / "lecture.mp3", process_time()
    source = read_source(ROOT / "speech" / "lecture.final.txt", ImportOptions(audio=audio))
    print(f"{source.findings[0]} {process_time() - began:.1f} s for {duration_seconds(audio):.0f} s of sound.")


def main() -> int:
    if "--align" in sys.argv:
        align()
        return 0
    worst = 0.0
    with TemporaryDirectory() as folder:
        small, large = Path(folder, "small"), Path(folder, "large")
        Path(folder, "words.txt").write_text("<eps> 0\na 1\nb 2\n")
        for name, write in WRITERS.items():
            small.write_text(write(WORDS))
            large.write_text(write(10 * WORDS))
            rounds = [(seconds_for(small, 5), seconds_for(large, 1)) for _ in range(3)]
            short, long = map(min, zip(*rounds, strict=True))
            memory = peak_bytes(large) / peak_bytes(small)
            print(f"{name}: {long:.2f} s; time x{long / short:.1f}, memory x{memory:.1f}")
            worst = max(worst, long / short, memory)
    return int(worst > TARGET_RATIO)


if __name__ == "__main__":
    sys.exit(main())
