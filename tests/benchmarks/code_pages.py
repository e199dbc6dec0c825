"""How often a code page is read rightly, refused as unsure, or misread; by Redraft and by detection libraries alone.

python -m tests.benchmarks.code_pages [LIBRARY...]

A LIBRARY is an installed module such as chardet, charset_normalizer or cchardet.

The spelling rules were developed on texts from the same catalogues, so the results are not held out.
"""

import importlib
import sys
from collections import Counter, defaultdict
from contextlib import suppress

from lattice.base.textfile import UnknownEncoding, decode_text
from tests.benchmarks.code_page_samples import KINDS, LOCALES, samples

MOST_WRONG = 0.01


def ours(data):
    with suppress(UnknownEncoding):
        return decode_text(data, "sample")


def reader_of(library):
    def read(data):
        with suppress(LookupError, TypeError):
            return data.decode(library.detect(data)["encoding"], "replace")

    return read


def main() -> int:
    readers = {"Redraft": ours} | {name: reader_of(importlib.import_module(name)) for name in sys.argv[1:]}
    texts = list(samples(each=10, seed=2))
    if not texts:
        sys.exit(f"{LOCALES} holds no translations.")
    print(f"{len(texts):,} texts in {len({one.language for one in texts})} languages: right / unsure / wrong")
    wrong = {}
    for name, read in readers.items():
        counts = defaultdict(Counter)
        for kind, _, encoding, text in texts:
            found = read(text.encode(encoding))
            for group in (kind, encoding, "all"):
                counts[group]["right" if found == text else "unsure" if found is None else "wrong"] += 1
        print(name)
        for group in (*KINDS, "all", *(sorted(counts.keys() - {*KINDS, "all"}) if read is ours else ())):
            print(f"  {group:20}{' / '.join(str(counts[group][end]) for end in ('right', 'unsure', 'wrong'))}")
        wrong[name] = counts["all"]["wrong"]
    return wrong["Redraft"] > MOST_WRONG * len(texts)


if __name__ == "__main__":
    sys.exit(main())
