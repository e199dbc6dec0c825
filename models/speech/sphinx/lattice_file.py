"""Reads the word graph that PocketSphinx writes: words on nodes, acoustic scores on links, no language model."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

SENTENCE_START = "<s>"
SENTENCE_END = "</s>"

_VARIANT_SUFFIX = re.compile(r"\(\d+\)$")
_FILLER_OPENINGS = ("<", "[", "+")


@dataclass(frozen=True)
class AcousticGraph:
    """Nodes are numbered in order of time, so every link leads to a higher number."""

    words: list[str]
    """Empty for silence and noise."""
    start_frames: list[int]
    links: list[list[tuple[int, float]]]
    """For each node: a node that may follow, and the acoustic cost in nats of this node's word before it."""
    first: int
    last: int
    frames: int


def plain_word(entry: str) -> str:
    """A dictionary entry without its pronunciation number. Empty for silence and noise."""
    return "" if entry.startswith(_FILLER_OPENINGS) else _VARIANT_SUFFIX.sub("", entry)


def parse_sphinx_lattice(text: str, log_base: float) -> AcousticGraph:
    header: dict[str, int] = {}
    nodes: list[tuple[int, int, str]] = []
    links: list[tuple[int, int, int]] = []
    section = ""
    for line in text.splitlines():
        fields = line.split()
        if not fields or fields[0] == "#":
            continue
        if not fields[0].isdigit():
            section = fields[0]
            if section in ("Frames", "Initial", "Final"):
                header[section] = int(fields[1])
        elif section == "Nodes":
            nodes.append((int(fields[2]), int(fields[0]), plain_word(fields[1])))
        elif section == "Edges":
            links.append((int(fields[0]), int(fields[1]), int(fields[2])))
    nodes.sort()
    number = {node: index for index, (_, node, _) in enumerate(nodes)}
    nats = math.log(log_base)
    following: list[list[tuple[int, float]]] = [[] for _ in nodes]
    for source, target, score in links:
        if number[target] > number[source]:
            following[number[source]].append((number[target], -score * nats))
    return AcousticGraph(
        words=[word for _, _, word in nodes],
        start_frames=[frame for frame, _, _ in nodes],
        links=following,
        first=number[header["Initial"]],
        last=number[header["Final"]],
        frames=header["Frames"],
    )
