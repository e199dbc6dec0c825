"""Turns the recogniser's arcs into a `Lattice`."""

from collections.abc import Sequence

from lattice.build import build_lattice
from lattice.graph import NO_WORD, Lattice
from models.speech.pauses import FRAME_SECONDS
from models.speech.sphinx.expansion import WordArc
from models.speech.sphinx.recogniser import DECODER_LM_WEIGHT

LM_WEIGHT = 15.0
"""At the decoder's own scale, posteriors are too sure. At this one they match how often words are right."""


def to_lattice(arcs: Sequence[WordArc]) -> Lattice:
    """Both costs shrink alike against the decoder's, which changes no path's rank."""
    language_scale = DECODER_LM_WEIGHT / LM_WEIGHT
    words = sorted({arc.word for arc in arcs} - {""})
    label = {word: index for index, word in enumerate(["", *words])}
    return build_lattice(
        source=[arc.source for arc in arcs],
        target=[arc.target for arc in arcs],
        label=[label[arc.word] for arc in arcs],
        graph_cost=[arc.graph_cost * language_scale for arc in arcs],
        acoustic_cost=[arc.acoustic_cost for arc in arcs],
        frames=[arc.frames for arc in arcs],
        finals=[arcs[-1].target],
        vocabulary=[NO_WORD, *words],
        lm_weight=LM_WEIGHT,
        frame_shift=FRAME_SECONDS,
        word_aligned=True,
    )
