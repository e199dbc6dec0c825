"""The command that adapts the recogniser to a speaker. Heavy modules load inside it, so that help is quick."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from editor.cli.terminal import progress_bar, say
from models.speech.sphinx.availability import require


class Criterion(StrEnum):
    ML = "ml"
    MMI = "mmi"


def adapt(
    folder: Annotated[Path, Argument(metavar="DIR", help="A folder made by `redraft harvest`.")],
    output: Annotated[Path, Option("--output", "-o", metavar="MODEL", help="The model folder to write.")],
    criterion: Annotated[Criterion, Option(help="ml: MLLR and MAP. mmi: discriminative training too.")] = Criterion.MMI,
    base: Annotated[Path | None, Option(metavar="MODEL", help="Start from this, not the built-in model.")] = None,
    speaker: Annotated[str | None, Option(metavar="NAME", help="Needed if DIR has several speakers.")] = None,
    language_model: Annotated[bool, Option(help="Learn the documents' phrases and new words too.")] = True,
) -> None:
    """Adapt the recogniser to a speaker, for `transcribe --model`."""
    from editor.archive.harvest_folder import open_harvest
    from editor.archive.material import gather_material
    from models.speech.adaptation import adapting

    require("Adapting to a speaker")
    material = gather_material(open_harvest(folder), speaker)
    with progress_bar() as progress:
        made = adapting.adapt(
            material,
            output,
            base=base,
            discriminative=criterion is Criterion.MMI,
            with_language=language_model,
            progress=progress,
        )
    say(f"Trained on {made.reliable_seconds / 60:.1f} minutes of reliable speech by {made.speaker}.")
    say(f"Errors in {made.held_back_words} held-back words: {made.errors_before} before, {made.errors_after} after.")
    say(f"Wrote {output}")
