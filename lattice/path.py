"""One way through a lattice."""

from dataclasses import dataclass

from lattice.base.arrays import Ints


@dataclass(frozen=True, eq=False, slots=True)
class Path:
    words: list[str]
    cost: float
    """Graph cost + acoustic cost / LM weight + the word penalty for each word."""
    arcs: Ints
    """Indices into the lattice's arrays from start to end, wordless arcs included."""
