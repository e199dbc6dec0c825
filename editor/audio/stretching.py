"""Changes speed and keeps pitch, by waveform-similarity overlap-add (WSOLA).

Sound is copied a hop at a time. When the copy has drifted too far from where the pace says it should be, it is
cross-faded to the most similar waveform near that place. So the pace may change at any moment, and the place in the
recording is always known. The loop is compiled because a step in Python would wait for the interpreter lock each hop.
"""

from __future__ import annotations

import numpy as np

from editor.audio.decoding import Samples
from editor.audio.tracks import Piece
from lattice.base.compiled import compiled

_HOP_SECONDS = 0.016
_SEARCH_SECONDS = 0.009
"""Either way, so that the search spans a period of the deepest voice."""
_COMPARED_RATE = 12_000


class Stretcher:
    def __init__(self, rate: int) -> None:
        self._rate = rate
        self._hop, self._search = round(_HOP_SECONDS * rate), round(_SEARCH_SECONDS * rate)
        self._held: Samples = np.zeros(0, np.int16)
        self._due, self._copied = 0.0, 0
        """In `_held`: where the pace says the next hop starts, and where the last one ended."""
        self._track, self._end_seconds, self._pace = 0, 0.0, 1.0

    def push(self, piece: Piece, pace: float) -> Piece:
        """Takes sound at its own speed. The last few hops are held back until more comes."""
        self._held = np.concatenate([self._held, piece.samples])
        self._track, self._end_seconds, self._pace = piece.track, piece.seconds + len(piece.samples) / self._rate, pace
        seconds = self._end_seconds - self._held_seconds()
        return Piece(piece.track, seconds, self._advance(), pace)

    def finish(self) -> Piece:
        left = max(0.0, self._held_seconds())
        self._held = np.concatenate([self._held, np.zeros(2 * (self._hop + self._search), np.int16)])
        samples = self._advance()
        return Piece(self._track, self._end_seconds - left, samples, left * self._rate / max(len(samples), 1))

    def _held_seconds(self) -> float:
        return (len(self._held) - self._due) / self._rate

    def _advance(self) -> Samples:
        stride = max(1, self._rate // _COMPARED_RATE)
        samples, due, copied = _overlap(
            self._held, self._due, self._copied, self._pace, self._hop, self._search, stride
        )
        spent = max(0, min(copied, int(due) - self._search))
        self._held, self._due, self._copied = self._held[spent:], due - spent, copied - spent
        return samples


@compiled
def _overlap(
    sound: Samples, due: float, copied: int, pace: float, hop: int, search: int, stride: int
) -> tuple[Samples, float, int]:
    out = np.empty(int(len(sound) / pace) + 2 * hop, np.int16)
    made = 0
    while max(int(due) + search, copied) + hop <= len(sound):
        best = copied
        if abs(copied - due) > search:
            best_likeness = -np.inf
            for start in range(max(0, int(due) - search), int(due) + search + 1):
                product, energy = 0.0, 1.0
                for at in range(0, hop, stride):
                    value = float(sound[start + at])
                    product += value * sound[copied + at]
                    energy += value * value
                if product / energy**0.5 > best_likeness:
                    best, best_likeness = start, product / energy**0.5
        for at in range(hop):
            fading = float(sound[copied + at])
            out[made + at] = round(fading + (sound[best + at] - fading) * at / hop)
        made, copied, due = made + hop, best + hop, due + hop * pace
    return out[:made], due, copied
