"""The options with which `transcribe` and `import` choose the recogniser."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

from typer import Option

from editor.cli.terminal import progress_bar

if TYPE_CHECKING:
    from editor.importers.recognising import Recogniser


class EngineName(StrEnum):
    WHISPER = "whisper"
    SPHINX = "sphinx"


Engine = Annotated[EngineName | None, Option(help="The recogniser. Default: Whisper, or the one that MODEL is for.")]
Model = Annotated[
    str | None,
    Option(
        "--model",
        metavar="MODEL",
        help="A model folder, a hub name, or one of Whisper's: tiny, base, small, medium (English only with .en), "
        "turbo, large-v3. Default: as last chosen in the editor, or else the built-in tiny.en.",
    ),
]
Download = Annotated[bool, Option("--download", help="Fetch the Whisper model if it is not here.")]
Speakers = Annotated[
    int | None, Option(metavar="N", help="How many people speak. With 1, voices are not told apart. Default: detected.")
]
Language = Annotated[
    str | None, Option(metavar="CODE", help="Such as de or fr, for a multilingual model. Default: detected.")
]


def ready_recogniser(
    engine: EngineName | None, model: str | None, download: bool, speakers: int | None, language: str | None
) -> "Recogniser":
    from editor.importers.recognising import WHISPER, Recogniser, engine_of
    from editor.settings import load_settings

    name = engine.value if engine else engine_of(model)
    model = model or (load_settings()[0].whisper_model if name == WHISPER else "")
    chosen = Recogniser(name, model, speakers, language.lower() if language else None)
    with progress_bar() as progress:
        return chosen.made_ready(download=download, progress=progress)
