"""Text archives: for each lattice a line with its key, a line for each arc and final state, and a blank line.

    compact        source target word [graph,acoustic,id_id_id]        state [graph,acoustic,id_id_id]
    state-level    source target id word [graph,acoustic]              state [graph,acoustic]

The first line's source is the start state. Words are ids, or are spelled out (after Kaldi's int2sym.pl).
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from lattice.base.arrays import offsets
from lattice.base.errors import RedraftError
from lattice.build import loose_arcs
from lattice.graph import NO_WORD
from lattice.kaldi import limits
from lattice.kaldi.raw import Entry, RawLattice, broken, join_chains
from lattice.kaldi.tables import split_fields

_LARGEST_NUMBER = 2**31 - 1
_LINE = re.compile(r"^.*$", re.MULTILINE)
_SPELLED_WORD = re.compile(
    r"^[ \t]*\d+[ \t]+\d+[ \t]+(?:"
    r"(?!\d+\s)[^ \t\n]+(?:[ \t]+[^ \t\n]*,[^ \t\n]*)?"  # compact
    r"|\d+[ \t]+(?!\d+\s|[^ \t\n,]+,[^ \t\n,]+(?:,[\d_]*)?[ \t]*\n)[^ \t\n]+.*"  # state-level
    r")[ \t]*\n",
    re.MULTILINE,
)
_ARC_LINE = re.compile(r"^[ \t]*\d+[ \t]+\d+[ \t]+\S", re.MULTILINE)
_SAMPLE_CHARACTERS = 1 << 20
_Weight = tuple[float, float, str]


@dataclass
class _Block:
    """The lines of one lattice, taken apart."""

    key: str
    line_number: int
    start: int = -1
    arcs: list[tuple[int, int, int, float, float, str]] = field(default_factory=list)
    finals: dict[int, _Weight] = field(default_factory=dict)
    state_level: bool = False
    fault: str = ""

    @property
    def untouched(self) -> bool:
        return self.start < 0 and not self.fault


class _Labels:
    """Word ids as they stand or, where the archive spells its words out, numbers given in order of use."""

    def __init__(self, spelled: bool) -> None:
        self.vocabulary = [NO_WORD] if spelled else None
        self._numbers = {NO_WORD: 0}

    def number(self, word: str) -> int:
        if self.vocabulary is None:
            return _natural(word)
        if word not in self._numbers:
            self._numbers[word] = len(self.vocabulary)
            self.vocabulary.append(word)
        return self._numbers[word]


def read_text_archive(text: str, name: object, stream_fault: str = "") -> Iterator[Entry]:
    """`stream_fault` says why the text stops early, if it is known to."""
    labels = _Labels(spelled=_spells_words(text))
    whole = 0
    block: _Block | None = None
    after_blank = True
    for line_number, line in enumerate(_LINE.finditer(text), 1):
        fields = split_fields(line[0])
        if not fields:
            after_blank = after_blank or line.start() < len(text)
            continue
        if fields[0].startswith("#") and (block is None or after_blank or len(fields) > 1):
            continue
        is_state = fields[0].isascii() and fields[0].isdigit()
        # A key may be a number, and a hand-edited file may have stray or missing blank lines.
        is_key = (after_blank and (len(fields) == 1 or not is_state)) or (len(fields) == 1 and not is_state)
        if block is None and not is_key:
            raise RedraftError(f"{name} is not a Kaldi lattice archive: line {line_number} should hold only a key.")
        if is_key or block is None:
            if block is not None:
                yield _finish(block, labels)._replace(share_read=line.start() / len(text))
                whole += 1
            block = _Block("_".join(fields), line_number)
        elif not block.fault:
            _add_line(block, fields, labels, line_number, name)
        after_blank = False

    if block is not None:
        entry = _finish(block, labels)._replace(share_read=1.0)
        if not after_blank and (stream_fault or _looks_unfinished(block, whole)):
            place = f"in lattice {block.key}, which starts at line {block.line_number:,}"
            raise broken(name, stream_fault or "it is cut short", place, whole)
        yield entry
        whole += 1
    if stream_fault:
        raise broken(name, stream_fault, "at the end of the text that could be unpacked", whole)


def _spells_words(text: str) -> bool:
    """By a share of the arcs: "4" can be a word, and one damaged line must not turn every id into one."""
    sample = text[:_SAMPLE_CHARACTERS] + "\n"
    return 4 * len(_SPELLED_WORD.findall(sample)) > len(_ARC_LINE.findall(sample))


def _looks_unfinished(block: _Block, whole: int) -> bool:
    """For a last lattice without its blank line: people leave that off, so something else must be missing too."""
    if block.fault or block.untouched:
        return whole > 0 or bool(block.arcs)
    described = {arc[0] for arc in block.arcs} | block.finals.keys()
    return any(arc[1] not in described for arc in block.arcs)


def _add_line(block: _Block, fields: list[str], labels: _Labels, line_number: int, name: object) -> None:
    try:
        state = _natural(fields[0])
        if len(fields) <= 2:
            block.finals[state] = _weight(fields[1] if len(fields) == 2 else "")
        elif len(fields) == 3 or (len(fields) == 4 and _is_weight(fields[3])):
            weight = _weight(fields[3] if len(fields) == 4 else "")
            block.arcs.append((state, _natural(fields[1]), labels.number(fields[2]), *weight))
        elif len(fields) <= 5:
            graph, acoustic, _ = _weight(fields[4] if len(fields) == 5 else "")
            transition = fields[2] if fields[2] != NO_WORD and _natural(fields[2]) else ""
            block.arcs.append((state, _natural(fields[1]), labels.number(fields[3]), graph, acoustic, transition))
            block.state_level = True
        else:
            raise ValueError("too many fields")
    except ValueError:
        block.fault = f"line {line_number:,} is neither an arc nor a final state"
        return
    if block.start < 0:
        block.start = state
    if len(block.arcs) > limits.LATTICE_ARCS:
        raise limits.TooLarge(f"{name}: lattice {block.key} is too large. The limit is {limits.LATTICE_ARCS:,} arcs.")


def _natural(field: str) -> int:
    number = int(field)
    if not 0 <= number <= _LARGEST_NUMBER:
        raise ValueError("out of range")
    return number


def _is_weight(field: str) -> bool:
    """The fourth and last field is a compact arc's weight or a state-level arc's word."""
    return "," in field[1:] and (field[0] in "+-.0123456789" or field.lower().startswith(("inf", "nan", "bad")))


def _weight(field: str) -> _Weight:
    if not field:
        return 0.0, 0.0, ""
    graph, acoustic, *ids = field.split(",")
    if len(ids) > 1:
        raise ValueError("too many parts")
    return float(graph), float(acoustic), ids[0].rstrip("_") if ids else ""


def _finish(block: _Block, labels: _Labels) -> Entry:
    if block.fault or block.untouched:
        return Entry(block.key, None, block.fault or "the lattice is empty")
    source, target, label, graph, acoustic, strings = zip(*block.arcs, strict=True) if block.arcs else [()] * 6
    strings = (*strings, *(final[2] for final in block.finals.values()))
    frames = [string.count("_") + 1 if string else 0 for string in strings]
    joined = "_".join(filter(None, strings))
    if not re.fullmatch(r"[0-9_]*", joined) or "__" in f"_{joined or 0}":
        return Entry(block.key, None, "the lattice has a transition id that is not a number")
    ids = np.fromstring(joined, np.int32, sep="_") if joined else np.empty(0, np.int32)
    finals = {
        state: (final[0], final[1], count)
        for (state, final), count in zip(block.finals.items(), frames[len(source) :], strict=True)
    }
    arcs = loose_arcs(source, target, label, graph, acoustic, frames[: len(source)], finals, block.start)
    raw = RawLattice(arcs, offsets(arcs.frames)[:-1], ids, labels.vocabulary)
    return Entry(block.key, join_chains(raw) if block.state_level else raw)
