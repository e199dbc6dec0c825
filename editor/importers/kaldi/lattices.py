"""Reads all the lattices of a decode, with the weights and the model that belong to them."""

import filecmp
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from editor.importers.report import Report, counted, some
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress
from lattice.base.textfile import check_file
from lattice.base.warning_kinds import DamageWarning
from lattice.build import Scales
from lattice.graph import Lattice
from lattice.kaldi import limits
from lattice.kaldi.layout import Decode
from lattice.kaldi.raw import BrokenArchive
from lattice.kaldi.reader import DEFAULT_SCALES, LatticeReader
from lattice.kaldi.settings import Recorded, find_lm_weight, find_word_penalty
from lattice.kaldi.symbols import WordTable
from lattice.kaldi.transitions import read_transition_model
from lattice.kaldi.word_edges import WordBoundaries, read_word_boundaries

_NAMED_FAULTS = 50


@dataclass
class DecodedLattices:
    utterances: list[str]
    """Those with an unusable lattice too."""
    usable: dict[str, Lattice]
    table: WordTable | None
    """None where the archives spell their words out."""
    is_chain: bool | None
    """None where there is no model to tell."""


def read_lattices(
    decode: Decode,
    words: Path | None,
    lm_weight: float | None,
    word_penalty: float | None,
    report: Report,
    progress: Progress,
    encoding: str | None = None,
) -> DecodedLattices:
    """The lattices get the default frame shift, since the true one may only be known once they have been read."""
    scales = Scales(
        _setting("LM weight", lm_weight, find_lm_weight, DEFAULT_SCALES.lm_weight, decode, report),
        _setting("word penalty", word_penalty, find_word_penalty, DEFAULT_SCALES.word_penalty, decode, report),
    ).checked()
    boundaries, is_chain, lack = _read_model(decode, words)
    reader = LatticeReader(decode, words, scales, boundaries, encoding=encoding)
    lattices = _read_archives(reader, report, progress)
    usable = {key: lattice for key, lattice in lattices.items() if lattice is not None}

    archives = decode.archives
    origin = report.short(archives[0])
    if len(archives) > 1:
        origin += f" and {counted(len(archives) - 1, 'other archive')}"
    report.findings.insert(0, f"{counted(len(usable), 'lattice')}, from {origin}.")
    _report_words(decode, reader.table, words is not None, report)
    _report_times(decode, words, usable, lack, report)
    return DecodedLattices(list(lattices), usable, reader.table, is_chain)


def _setting(
    name: str,
    given: float | None,
    find: Callable[[Decode], Recorded | None],
    default: float,
    decode: Decode,
    report: Report,
) -> float:
    title = name[0].upper() + name[1:]
    if given is not None:
        report.findings.append(f"{title} {given:g}, as given.")
        return given
    if recorded := find(decode):
        report.findings.append(f"{title} {recorded.value:g}, from {report.short(recorded.path)}.")
        return recorded.value
    report.findings.append(f"Assumed {name} {default:g} (--{name.lower().replace(' ', '-')} sets it).")
    return default


def _read_model(decode: Decode, words: Path | None) -> tuple[WordBoundaries | None, bool | None, str]:
    """Returns the word boundaries, whether the model is a chain model, and why there are no boundaries."""
    if decode.model is None:
        return None, None, "No final.mdl was found."
    is_chain = None
    try:
        is_chain = read_transition_model(decode.model).is_chain
        if positions := decode.phone_positions(words):
            return read_word_boundaries(decode.model, positions), is_chain, ""
    except RedraftError as error:
        return None, is_chain, str(error)
    return None, is_chain, "No word_boundary.int was found."


def _read_archives(reader: LatticeReader, report: Report, progress: Progress) -> dict[str, Lattice | None]:
    archives = reader.decode.archives
    sizes = [max(1, check_file(archive, limits.ARCHIVE_BYTES)) for archive in archives]
    lattices: dict[str, Lattice | None] = {}
    faults: list[tuple[Path, str, str]] = []
    breaks: list[str] = []
    repeated: list[str] = []
    bytes_done, bytes_in_all, arcs = 0, sum(sizes), 0
    for archive, size in zip(archives, sizes, strict=True):
        try:
            for key, lattice, fault, share_read in reader.read(archive):
                progress("Reading lattices", (bytes_done + share_read * size) / bytes_in_all)
                if key in lattices:
                    repeated.append(key)
                    continue
                lattices[key] = lattice
                if fault:
                    faults.append((archive, key, fault))
                arcs += lattice.arc_count if lattice else 0
                if arcs > limits.SOURCE_ARCS:
                    raise limits.TooLarge(
                        f"{reader.decode.folder} is too large for one job: the limit is {limits.SOURCE_ARCS:,} arcs. "
                        "Open its archives one at a time."
                    )
        except BrokenArchive as error:
            breaks.append(str(error))
        bytes_done += size

    if not any(lattices.values()):
        causes = [f"{archive} has no usable lattice. In {key}, {fault}." for archive, key, fault in faults]
        raise RedraftError([*breaks, *causes, f"{archives[0]} holds no lattices."][0])
    report.warnings += [*dict.fromkeys(reader.warnings), *breaks]
    if damaged := [key for key in lattices if "\ufffd" in key]:
        report.warnings.append(
            DamageWarning(f"The ids of {some(damaged)} are not UTF-8, and may not match those in other tables.")
        )
    for archive, key, fault in faults[:_NAMED_FAULTS]:
        outcome = "" if lattices[key] else " It opens without a draft."
        report.warnings.append(f"{key} in {report.short(archive)}: {fault}.{outcome}")
    if unnamed := [key for _, key, _ in faults[_NAMED_FAULTS:]]:
        report.warnings.append(f"The lattices of {some(unnamed)} have faults too.")
    if repeated:
        report.warnings.append(f"There is more than one lattice for {some(repeated)}. The first is used.")
    return lattices


def _report_words(decode: Decode, table: WordTable | None, given: bool, report: Report) -> None:
    if table is None:
        report.findings.insert(1, "Words are spelled out in the lattices.")
        return
    name = report.short(table.path)
    report.findings.insert(1, f"Words from {name}{', as given' if given else ''}.")
    rivals = [] if given else [path for path in decode.word_lists[1:] if _differ(path, table.path)]
    if rivals:
        others = some([report.short(path) for path in rivals])
        report.warnings.append(
            f"{name} was chosen over {others}. If the words are wrong, choose another word list (--words)."
        )


def _differ(first: Path, second: Path) -> bool:
    try:
        return not filecmp.cmp(first, second, shallow=False)
    except OSError:
        return True


def _report_times(decode: Decode, words: Path | None, lattices: dict[str, Lattice], lack: str, report: Report) -> None:
    inexact = [key for key, lattice in lattices.items() if not lattice.exact_times]
    if not any(lattice.frame_count for lattice in lattices.values()):
        report.warnings.append("Word times are approximate: the lattices have no frames, so words are spaced evenly.")
    elif decode.is_word_aligned:
        report.findings.append("Exact word times, as the lattices are aligned to words.")
    elif lack:
        report.warnings.append(f"Word times are approximate. {lack}")
    elif decode.model and (positions := decode.phone_positions(words)):
        files = f"{report.short(decode.model)} and {report.short(positions)}"
        if len(inexact) < len(lattices):
            report.findings.append(f"Exact word times, from {files}.")
        if inexact:
            report.warnings.append(f"Word times are approximate for {some(inexact)}, which {files} do not fit.")
