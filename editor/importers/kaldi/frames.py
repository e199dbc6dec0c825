"""Settles how long a frame is. Lattices do not say, and a chain model's are three times the usual length."""

from collections.abc import Mapping
from statistics import median

from editor.importers.kaldi.data import DataFolder
from editor.importers.report import Report, counted, some
from lattice.base.warning_kinds import AudioWarning
from lattice.graph import Lattice
from lattice.kaldi.layout import Decode
from lattice.kaldi.settings import find_feature_shift, find_frame_shift
from lattice.search import cheapest_path
from lattice.times import path_times

_CHAIN_SUBSAMPLING = 3
_LENGTH_TOLERANCE = 0.05
_LENGTH_SLACK_SECONDS = 0.25
_FASTEST_LETTERS_PER_SECOND = 25
"""Speech runs at 10 to 17. Read at a third of its length, it seems to run at 30 or more."""
_RATE_SAMPLE = 200
_LEAST_LETTERS = 20


def settle_frame_shift(
    given: float | None,
    decode: Decode,
    data: DataFolder,
    lattices: Mapping[str, Lattice],
    lengths: Mapping[str, float],
    is_chain: bool | None,
    report: Report,
) -> float:
    """`lengths` has the true seconds of those utterances for which they are known; `is_chain` is the model's word."""
    if given is not None:
        report.findings.append(f"Frames of {_milliseconds(given)}, as given.")
        return given
    if recorded := find_frame_shift(decode, data.path):
        report.findings.append(f"Frames of {_milliseconds(recorded.value)}, from {report.short(recorded.path)}.")
        return recorded.value

    usual = find_feature_shift(data.path)
    subsampled = round(usual * _CHAIN_SUBSAMPLING, 9)
    timed = {key: lattice for key, lattice in lattices.items() if lattice.frame_count}
    measured = [lengths[key] / lattice.frame_count for key, lattice in timed.items() if key in lengths]
    for shift in (usual, subsampled):
        if measured and abs(median(measured) / shift - 1) < 2 * _LENGTH_TOLERANCE:
            report.findings.append(f"Frames of {_milliseconds(shift)}, which fits the length of the recordings.")
            return shift
    if is_chain:
        shift, reason = subsampled, "as the model is a chain model"
    elif is_chain is None and _letters_per_frame(timed) / usual > _FASTEST_LETTERS_PER_SECOND:
        shift, reason = subsampled, f"as at {_milliseconds(usual)} the speech would be impossibly fast"
    else:
        shift, reason = usual, "the usual length"
    report.findings.append(f"Assumed frames of {_milliseconds(shift)}, {reason} (--frame-shift sets it).")
    return shift


def warn_of_lengths(lattices: Mapping[str, Lattice], lengths: Mapping[str, float], report: Report) -> None:
    differing = [
        key
        for key, lattice in lattices.items()
        if key in lengths
        and lattice.frame_count
        and abs(lattice.duration_seconds - lengths[key]) > max(_LENGTH_SLACK_SECONDS, _LENGTH_TOLERANCE * lengths[key])
    ]
    if differing:
        first = differing[0]
        report.warnings.append(
            AudioWarning(
                f"The lattice and the recording differ in length for {counted(len(differing), 'utterance')} "
                f"({some(differing)}): the first lasts {lattices[first].duration_seconds:.2f} s by its lattice and "
                f"{lengths[first]:.2f} s by its recording. Check the audio and the frame shift (--frame-shift)."
            )
        )


def _letters_per_frame(lattices: Mapping[str, Lattice]) -> float:
    """The median over utterances, pauses left out. 0 where there is too little to judge by."""
    rates, total = [], 0
    for lattice in list(lattices.values())[:_RATE_SAMPLE]:
        # Made-up lattices that give every frame the same low id seem all pause, and say nothing of speed.
        if not (lattice.edges & 1).any():
            continue
        path = cheapest_path(lattice)
        letters = sum(len(word) for word in path.words if word.isalpha())
        seconds = sum(end - start for start, end in path_times(lattice, path.arcs))
        if letters and seconds:
            rates.append(letters * lattice.frame_shift / seconds)
            total += letters
    return median(rates) if total >= _LEAST_LETTERS else 0.0


def _milliseconds(seconds: float) -> str:
    return f"{seconds * 1000:g} ms"
