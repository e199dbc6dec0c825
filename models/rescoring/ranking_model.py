"""The two rankers, for next words and for completions, and the calibration of their probabilities. It holds no words.

Calibration is one shift of the log odds, moved by a Newton step on each verdict.
"""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from importlib.resources import files
from typing import Any

from models.rescoring.ranker import Ranker
from models.rescoring.starting_weights import STARTING_WEIGHTS

SHIPPED_WEIGHTS = files("resources") / "assist" / "weights.json"
WHISPER_WEIGHTS = files("resources") / "assist" / "whisper-weights.json"
_VERDICT_INERTIA, _MOST_INERTIA = 3.0, 20.0
"""The cap keeps the shift able to follow a change of speaker or topic."""
_LOWEST_SHIFT, _HIGHEST_SHIFT = -1.0, 0.5
"""In nats. Verdicts may make proposals much rarer, but only a little commoner."""


class RankingModel:
    def __init__(self, *, whisper: bool = False) -> None:
        """Whisper's lattices have weights of their own, as they grow with each fix and hold words that do not exist."""
        self.whisper = whisper
        shipped = json.loads((WHISPER_WEIGHTS if whisper else SHIPPED_WEIGHTS).read_text(encoding="utf-8"))
        self.next_word, self.completion = (
            Ranker({name: shipped[part].get(name, start) for name, start in STARTING_WEIGHTS.items()})
            for part in ("next_word", "completion")
        )
        self._shift = 0.0
        self._inertia = _VERDICT_INERTIA

    def calibrated(self, probability: float) -> float:
        """A proposal's probability, shifted by how the verdicts so far compare with what was expected."""
        raised = probability * math.exp(self._shift)
        return raised / (raised + max(0.0, 1 - probability))

    def note_verdict(self, probability: float, *, accepted: bool) -> None:
        self._inertia = min(self._inertia + probability * (1 - probability), _MOST_INERTIA)
        self._shift = min(max(self._shift + (accepted - probability) / self._inertia, _LOWEST_SHIFT), _HIGHEST_SHIFT)

    def state(self) -> dict[str, Any]:
        rankers = {"next_word": self.next_word.state(), "completion": self.completion.state()}
        return {**rankers, "shift": self._shift, "inertia": self._inertia}

    def restore(self, state: Mapping[str, Any]) -> None:
        self.next_word.restore(state["next_word"])
        self.completion.restore(state["completion"])
        self._shift = min(max(float(state["shift"]), _LOWEST_SHIFT), _HIGHEST_SHIFT)
        self._inertia = max(_VERDICT_INERTIA, float(state["inertia"]))
