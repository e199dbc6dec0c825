"""Reads HTK's Standard Lattice Format."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from lattice.base.errors import RedraftError
from lattice.base.textfile import choose_encoding, warn_of_damage
from lattice.build import build_lattice
from lattice.graph import NO_WORD, Lattice

FRAME_SECONDS = 0.01
_LATEST_SECONDS = 1e7
_FIELD = re.compile(r"""(?<!\S)(\w++)=("(?:[^"\\=]|\\.)*+"(?!\S)|'[^'=]*+'(?!\S)|\S*)""")
_ESCAPE = re.compile(rb"\\([0-3][0-7]{2}|.)")
_ESCAPED_LETTER = re.compile(r"\\[23][0-7]{2}")
_NOT_SPOKEN = {"", "!null", "!enter", "!exit", "!sent_start", "!sent_end", "<s>", "</s>", "<eps>", "<sil>", "!sil"}
_SHORT_NAMES = {"VERSION": "V", "UTTERANCE": "U", "SUBLAT": "S", "NODES": "N", "LINKS": "L", "time": "t", "WORD": "W",
    "START": "S", "END": "E", "acoustic": "a", "language": "l"}  # fmt: skip
_LARGEST_NUMBER = 1e30
"""Sums of many such still fit a 32-bit float."""


class Link(NamedTuple):
    source: int
    target: int
    word: str | None
    acoustic: float
    """Natural logarithms, as are the next two."""
    language: float
    pronunciation: float
    posterior: float


@dataclass
class Slf:
    """One lattice as it is written."""

    header: dict[str, str] = field(default_factory=dict)
    seconds: dict[int, float] = field(default_factory=dict)
    words: dict[int, str] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    fault: str = ""

    def setting(self, name: str, default: float) -> float:
        try:
            return _finite(self.header.get(name, default))
        except ValueError:
            raise RedraftError(f"its {name} is not a number") from None

    def ends(self) -> tuple[int, int]:
        """The first and last nodes. Unless named, they are the earliest with no way in and the latest with none out."""
        if self.fault or not self.links:
            raise RedraftError(self.fault or "the lattice is empty")
        if len(self.links) < self.setting("L", 0):
            raise RedraftError(f"it is cut short, with {len(self.links):,} of its {self.header['L']} links")
        sources, targets = {link.source for link in self.links}, {link.target for link in self.links}
        if missing := (sources | targets) - self.seconds.keys():
            raise RedraftError(f"a link names node {min(missing)}, which is not defined")
        if sources <= targets or targets <= sources:
            raise RedraftError("the lattice has a cycle")
        first = int(self.setting("start", min(sources - targets, key=lambda node: (self.seconds[node], node))))
        last = int(self.setting("end", max(targets - sources, key=lambda node: (self.seconds[node], node))))
        if first not in sources or last not in targets:
            raise RedraftError("its start or end node has no links")
        return first, last


def parse_slf(
    text: str, name: str = "The lattice", encoding: str | None = None, warnings: list[str] | None = None
) -> Iterator[Slf]:
    """A file may hold several lattices, one after another. The rest is as for `decode_text`."""
    codec = _encoding_of_escapes(text, name, encoding, warnings)
    slf = Slf()
    for number, line in enumerate(text.split("\n"), 1):
        if line.lstrip().startswith("#"):
            continue
        fields = {_SHORT_NAMES.get(key, key): value for key, value in _FIELD.findall(line)}
        try:
            if "J" in fields:
                slf.links.append(_link(fields, slf.setting("base", math.e), codec))
            elif "I" in fields:
                if "L" in fields:
                    raise RedraftError("it has sub-lattices, which HTK's HLRescore can expand")
                node, seconds = _node(fields["I"]), _finite(fields.get("t", 0)) * slf.setting("tscale", 1)
                if not 0 <= seconds <= _LATEST_SECONDS:
                    raise ValueError(seconds)
                slf.seconds[node], slf.words[node] = seconds, _word(fields.get("W", ""), codec)
            elif fields:
                if slf.links and fields.keys() & {"V", "U", "N"}:
                    yield slf
                    slf = Slf()
                slf.header |= {key: _unquoted(value, codec) for key, value in fields.items()}
        except (ValueError, KeyError):
            slf.fault = slf.fault or f"line {number} is not a valid node or link"
        except RedraftError as error:
            slf.fault = slf.fault or str(error)
    yield slf


def slf_lattice(
    slf: Slf, lm_weight: float | None = None, word_penalty: float | None = None, *, words_start_at_nodes: bool = False
) -> Lattice:
    """Uses the file's scales unless others are given. In HTK a node's word ends at it; in PocketSphinx it starts."""
    first, last = slf.ends()
    frame = {node: round(seconds / FRAME_SECONDS) for node, seconds in slf.seconds.items()}
    labels = {"": 0}
    costs = _costs(slf)
    opening = "" if words_start_at_nodes else slf.words[first]
    arcs = [(-1, first, labels.setdefault(opening, len(labels)), 0.0, 0.0, frame[first])]
    for link, (graph_cost, acoustic_cost) in zip(slf.links, costs, strict=True):
        word = slf.words[link.source if words_start_at_nodes else link.target] if link.word is None else link.word
        frames = max(0, frame[link.target] - frame[link.source])
        arcs.append((link.source, link.target, labels.setdefault(word, len(labels)), graph_cost, acoustic_cost, frames))
    closing = slf.words[last] if words_start_at_nodes else ""
    arcs.append((last, -2, labels.setdefault(closing, len(labels)), 0.0, 0.0, 0))
    weight = lm_weight or slf.setting("lmscale", 1) or 1.0
    if word_penalty is None:
        base = slf.setting("base", math.e)
        word_penalty = -slf.setting("wdpenalty", 0) * (math.log(base) if base > 0 else 1.0) / weight
    source, target, label, graph, acoustic, lengths = zip(*arcs, strict=True)
    vocabulary = [NO_WORD, *list(labels)[1:]]
    return build_lattice(
        source, target, label, graph, acoustic, lengths, [-2], vocabulary, -1,
        lm_weight=weight, word_penalty=word_penalty, word_aligned=any(lengths),
    )  # fmt: skip


def _costs(slf: Slf) -> list[tuple[float, float]]:
    """Without language scores, the links' posteriors are the only trace of the language model."""
    if not any(link.language for link in slf.links) and any(link.posterior for link in slf.links):
        leaving = dict.fromkeys(slf.seconds, 1e-30)
        for link in slf.links:
            leaving[link.source] += link.posterior
        return [(math.log(leaving[link.source]) - math.log(link.posterior + 1e-30), 0.0) for link in slf.links]
    acoustic, pronunciation = slf.setting("acscale", 1), slf.setting("prscale", 1)
    language = slf.setting("lmscale", 1) != 0
    return [(-k.language * language, -k.acoustic * acoustic - k.pronunciation * pronunciation) for k in slf.links]


def _link(fields: dict[str, str], base: float, codec: str) -> Link:
    def score(name: str) -> float:
        if name not in fields:
            return 0.0
        value = _finite(fields[name])
        # Base 0 means that scores are not logarithms.
        return value * math.log(base) if base else math.log(value) if value else -math.inf

    word = _word(fields["W"], codec) if "W" in fields else None
    posterior = max(0.0, _finite(fields.get("p", 0)))
    return Link(_node(fields["S"]), _node(fields["E"]), word, score("a"), score("l"), score("r"), posterior)


def _node(text: str) -> int:
    if not 0 <= (node := int(text)) < 1 << 31:
        raise ValueError(text)
    return node


def _finite(text: str | float) -> float:
    if not abs(value := float(text)) < _LARGEST_NUMBER:
        raise ValueError(text)
    return value


def _word(text: str, codec: str) -> str:
    word = _unquoted(text, codec)
    return "" if word.lower() in _NOT_SPOKEN else word


def _unquoted(text: str, codec: str) -> str:
    if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'":
        text = text[1:-1]
    return _unescaped(text.encode(codec, "replace")).decode(codec, "replace") if "\\" in text else text


def _unescaped(data: bytes) -> bytes:
    return _ESCAPE.sub(lambda found: bytes([int(found[1], 8)]) if len(found[1]) == 3 else found[1], data)


def _encoding_of_escapes(text: str, name: str, encoding: str | None, warnings: list[str] | None) -> str:
    """HTK writes each byte beyond ASCII in octal, so a file of plain ASCII may yet have words in a code page."""
    if not _ESCAPED_LETTER.search(text):
        return "utf-8"
    lines = (" ".join(value for _, value in _FIELD.findall(line) if "\\" in value) for line in text.split("\n"))
    data = _unescaped("\n".join(lines).encode())
    codec = choose_encoding(data.replace(b"\0", b""), name, encoding, warnings)
    warn_of_damage(data.decode(codec, "replace"), name, warnings)
    return codec
