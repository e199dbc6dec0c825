"""The commands that make jobs. Heavy modules load inside them, so that help is quick."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from editor.cli.encoding import Encoding
from editor.cli.recogniser import Download, Engine, Language, Model, Speakers, ready_recogniser
from editor.cli.scheduler import Scheduler, cluster_at
from editor.cli.terminal import complain, progress_bar, say
from lattice.base.errors import RedraftError, warning_to

Words = Annotated[Path | None, Option(metavar="FILE", help="The decoding graph's words.txt.")]
LmWeight = Annotated[float | None, Option(metavar="N", help="Acoustic costs are divided by this.")]
WordPenalty = Annotated[float | None, Option(metavar="N", help="Added to the cost of each word.")]
FrameShift = Annotated[float | None, Option(metavar="SECONDS", help="0.03 for chain models, else 0.01.")]
Glossary = Annotated[Path | None, Option(metavar="FILE", help="Names and terms to expect, one a line.")]
ProfileName = Annotated[
    str | None,
    Option("--profile", metavar="PROFILE", help="parliament, medical or a folder. Default: as set in the editor."),
]
Verbatim = Annotated[bool, Option("--verbatim", help="Show the recogniser's words untouched.")]


def import_source(
    source: Annotated[Path, Argument(help="A Kaldi decode, a transcript, subtitles or a recording.")],
    output: Annotated[Path, Option("--output", "-o", metavar="JOB", help="The job to create.")],
    audio: Annotated[Path | None, Option(metavar="FILE", help="The recording.")] = None,
    format_name: Annotated[
        str | None,
        Option(
            "--format",
            metavar="FORMAT",
            help="Such as srt, ctm, whisper or text. Default: detected. An unknown name lists them all.",
        ),
    ] = None,
    words: Words = None,
    lm_weight: LmWeight = None,
    word_penalty: WordPenalty = None,
    frame_shift: FrameShift = None,
    profile: ProfileName = None,
    verbatim: Verbatim = False,
    glossary: Glossary = None,
    encoding: Encoding = None,
    engine: Engine = None,
    model: Model = None,
    download: Download = False,
    speakers: Speakers = None,
    language: Language = None,
) -> None:
    """Make a job from a recording or a recogniser's output. What is not given is looked for beside it."""
    with progress_bar() as progress:
        progress("Getting ready", 0)
        from editor.importers.detection import ImportOptions, is_recording, read_source
        from editor.importers.job_json import create_job_from_json, is_job_json
        from editor.job.creating import create_job
        from editor.store.job_files import refuse_existing

        chosen = chosen_profile(profile, verbatim)
    terms = glossary_terms(glossary, encoding)
    refuse_existing(output)
    options = ImportOptions(
        audio,
        words,
        lm_weight,
        word_penalty,
        frame_shift,
        profile=chosen,
        glossary=tuple(terms),
        encoding=encoding,
        format=format_name,
    )
    if is_recording(source) and not format_name:
        options = replace(options, recogniser=ready_recogniser(engine, model, download, speakers, language))
    elif source.exists() and (engine or model or download or language or speakers is not None):
        raise RedraftError(
            f"{source} is not a recording, so --engine, --model, --download, --speakers and --language do not apply."
        )
    if is_job_json(source) and not format_name:
        with progress_bar() as progress:
            create_job_from_json(source, output, progress)
        say(f"Wrote {output}")
        return
    with progress_bar() as progress:
        read = read_source(source, options, progress)
        create_job(output, read, profile=chosen, glossary=terms, inputs=(source, words, glossary), progress=progress)
    _report(output, len(read.segments), read.findings, read.warnings)


def transcribe(
    audio: Annotated[list[Path], Argument(help="Recordings.")],
    output: Annotated[Path, Option("--output", "-o", metavar="DIR", help="Where NAME.redraft is written.")],
    engine: Engine = None,
    model: Model = None,
    download: Download = False,
    speakers: Speakers = None,
    language: Language = None,
    profile: ProfileName = None,
    verbatim: Verbatim = False,
    glossary: Glossary = None,
    encoding: Encoding = None,
    scheduler: Scheduler = None,
) -> None:
    """Recognise recordings and make a job of each. Those already done are passed over."""
    from editor.archive.transcribing import Recipe, transcribe_archive

    chosen = chosen_profile(profile, verbatim)
    terms = glossary_terms(glossary, encoding)
    cluster = cluster_at(scheduler)
    recipe = Recipe(ready_recogniser(engine, model, download, speakers, language), chosen, tuple(terms))
    failed = False
    with progress_bar() as progress:
        for outcome in transcribe_archive(audio, output, recipe, cluster, progress):
            if isinstance(outcome, RedraftError):
                complain(str(outcome))
                failed = True
            elif outcome.segments is None:
                say(f"Kept {outcome.job}, which was already made from this recording")
            else:
                _report(outcome.job, outcome.segments, outcome.findings, outcome.warnings)
    if failed:
        raise Exit(1)


def glossary_terms(glossary: Path | None, encoding: str | None) -> list[str]:
    from editor.assist.glossary import read_glossary

    with warning_to(complain) as warnings:
        return read_glossary(glossary, encoding, warnings) if glossary else []


def chosen_profile(name: str | None, verbatim: bool) -> str | None:
    """A wrong name or a damaged profile is reported before any long work."""
    from editor.assist.profiles import profile_in_use
    from editor.settings import load_settings
    from models.draft.phrasing import Phrasing

    if verbatim and name:
        raise RedraftError("--profile and --verbatim cannot be given together.")
    if verbatim:
        return None
    name = name or load_settings()[0].profile or "parliament"
    Phrasing.load(profile_in_use(name))
    return name


def _report(job: Path, count: int, findings: Sequence[str], warnings: Sequence[str]) -> None:
    for finding in findings:
        say(finding)
    for warning in warnings:
        complain(f"Warning: {warning}")
    say(f"Wrote {job} ({count} segment{'s' * (count != 1)})")
