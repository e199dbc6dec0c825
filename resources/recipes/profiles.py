"""Rebuilds the shipped profiles from the public data sets that may be shipped, and from text of our own.

python -m resources.recipes.profiles [parliament] [medical] [--data FOLDER]
"""

import re
import sys
from argparse import ArgumentParser
from pathlib import Path

from editor.cli.terminal import complain, progress_bar, say
from editor.importers.documents import read_document
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress
from models.draft.profile import Profile
from models.draft.storage import SHIPPED, shipped_folder
from models.draft.training import learn_edits, train_profile
from models.text.house_rules import MEDICAL, PARLIAMENT
from models.text.language import Language
from models.text.style import HouseStyle
from resources.recipes.simulation.dictating import simulated_pairs

MAX_BYTES = 25_000_000
_DICTATIONS = 900
_PUNCTUATED_REPORTS = 120
"""More would teach the punctuator our templates by heart."""
_EUROPARL_SPEECHES = 1500


def parliament(data: Path, progress: Progress) -> Profile:
    """The pretrained punctuator has read all of Europarl. A sample of it keeps Hansard from displacing that."""
    european = [speech for path in sorted(data.glob("text/europarl-*.txt.gz")) for speech in _documents(path)]
    sample = european[:: max(1, len(european) // _EUROPARL_SPEECHES)]
    texts = [*_documents(data / "text/hansard-commons.txt.gz"), *sample]
    return train_profile([], base=_untrained(PARLIAMENT), texts=texts, progress=progress)


def medical(data: Path, progress: Progress) -> Profile:
    # The notes write allergies in capitals, which is their house's style.
    shouted = re.compile(r"(?<=[a-z,] )[A-Z]{6,}")
    notes = [
        shouted.sub(lambda word: word[0].lower(), note) for note in _documents(data / "text/clinical-notes.txt.gz")
    ]
    pairs = simulated_pairs(notes, _DICTATIONS)
    edits, _ = learn_edits(_untrained(MEDICAL), pairs, progress=progress)
    # The notes lay out their headings and bullets in another style, so only their prose is used.
    prose = ["\n".join(re.findall(r"(?m)^(?:• [^:\n]*: )?([^•:\n]*[a-z][^:\n]*\.) *$", note)) for note in notes]
    reports = [pair.final_text for pair in pairs[:_PUNCTUATED_REPORTS]]
    return train_profile([], base=edits, texts=[*prose, *reports], progress=progress)


def _untrained(field: str) -> Profile:
    return Profile(field, Language.named("en"), HouseStyle(field=field))


def _documents(path: Path) -> list[str]:
    return read_document(path).split("\n\n\n")


def main() -> None:
    parser = ArgumentParser(description="Rebuild the shipped profiles.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{' or '.join(SHIPPED)}; by default both")
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="the public data sets")
    arguments = parser.parse_args()
    builders = {"parliament": parliament, "medical": medical}
    if unknown := set(arguments.names) - set(builders):
        parser.error(f"there is no shipped profile called {min(unknown)}")
    for name in arguments.names or SHIPPED:
        folder = shipped_folder(name)
        with progress_bar() as progress:
            builders[name](arguments.data, progress).save(folder)
        size = sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())
        if size > MAX_BYTES:
            raise RedraftError(f"{folder} takes {size / 1e6:.1f} MB, and the limit is {MAX_BYTES / 1e6:.0f} MB.")
        say(f"{folder}: {size / 1e6:.1f} MB")


if __name__ == "__main__":
    try:
        main()
    except RedraftError as error:
        complain(str(error))
        sys.exit(1)
