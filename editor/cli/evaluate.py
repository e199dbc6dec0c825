"""The `evaluate` command."""

import json
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from editor.cli.encoding import Encoding
from editor.cli.jobs import FrameShift, LmWeight, WordPenalty, Words
from editor.cli.terminal import complain, progress_bar, say
from lattice.base.errors import warning_to

_METHODS = {
    "paper": "The paper's search",
    "redraft_same_utterances": "Redraft's proposals, all taken, on the same utterances",
    "redraft": "Redraft's proposals, all taken, on every utterance",
}


def evaluate(
    source: Annotated[Path, Argument(help="A decode, as for `import`.")],
    reference: Annotated[Path, Option(metavar="TEXT", help="Kaldi's `text`: on each line, an id and the true words.")],
    as_json: Annotated[bool, Option("--json", help="Print JSON instead of tables.")] = False,
    words: Words = None,
    lm_weight: LmWeight = None,
    word_penalty: WordPenalty = None,
    frame_shift: FrameShift = None,
    encoding: Encoding = None,
) -> None:
    """Measure how much typing Redraft would save on a decode whose true words are known."""
    from editor.evaluation import trials
    from editor.evaluation.references import read_references, unlike_in_form
    from editor.importers.detection import ImportOptions, read_source
    from lattice.base.warning_kinds import DecodingWarning

    options = ImportOptions(None, words, lm_weight, word_penalty, frame_shift, encoding=encoding)
    with warning_to(complain) as warnings, progress_bar() as progress:
        read = read_source(source, options, progress)
        # Those about audio and times do not bear on the words.
        warnings += (one for one in read.warnings if isinstance(one, DecodingWarning))
        references = read_references(reference, [segment.id for segment in read.segments], encoding, warnings)
        warnings += unlike_in_form(read, references, reference)
        warnings += [
            f"{segment.id} has no usable lattice, so all its words count as errors."
            for segment in read.segments
            if segment.lattice is None
        ]
    with progress_bar() as progress:
        report = trials.evaluate(read, references, progress)
    say(json.dumps(report, indent=2) if as_json else "\n".join(_lines(report)))


def _lines(report: dict[str, Any]) -> list[str]:
    lines = [f"{report['utterances']} utterances, {report['words']} words."]
    for method, title in _METHODS.items():
        tables = report["follow_up"][method]
        lines += ["", f"{title}, after the first error is fixed by hand (Table 5)"]
        lines.append(_row("Errors", "Utterances", "All fixed", "Next fixed", "New errors"))
        lines += [_row(errors, *counts.values()) for errors, counts in tables["by_errors"].items()]
        if tables["left_out"]:
            lines.append(f"Left out, as the fix is not in the lattice: {tables['left_out']}")
        lines += ["", "Utterances with two or more errors (Table 6)", _row("", "Errors", "WER", "SER")]
        for when in ("before", "after"):
            rates = tables[when]
            lines.append(_row(when.capitalize(), rates["errors"], f"{rates['wer']:.2%}", f"{rates['ser']:.2%}"))
        lines.append(
            f"Errors removed: {tables['errors_removed']:.1%}. Next error fixed: {tables['next_error_fixed']:.1%}."
        )
    lines += ["", _row("A simulated typist".ljust(36), "Keys saved", "Fixes saved", "Precision")]
    for name, saved in report["typist"].items():
        shares = f"{saved['keys_saved']:.1%}", f"{saved['fixes_saved']:.1%}", f"{saved['precision']:.2f}"
        lines.append(_row(name.replace("_", " ").ljust(36), *shares))
    doubt = report["errors_among_most_doubtful"]
    return [
        *lines,
        "",
        *(f"The most doubtful {part} of words hold {share:.0%} of the errors." for part, share in doubt.items()),
    ]


def _row(*cells: object) -> str:
    return "".join(f"{cell!s:>12}" for cell in cells)
