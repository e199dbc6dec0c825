"""The likeliest text of a window, by beam search."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from models.speech.whisper.decoder import IMPOSSIBLE
from models.speech.whisper.window import Window

BEAM = 5
_WIDTH = 4.0
"""In nats. A text that has fallen further behind the best is given up."""
_LONGEST_LOOP = 24
_MERGE_TOKENS = 6
"""Two texts that end in the same tokens go on alike, so only the better one keeps its place in the beam."""


class Text(NamedTuple):
    cost: float
    tokens: tuple[int, ...]
    node: int
    whole: bool = False
    """Whisper ended it. Otherwise it ran out of room, or went round in circles."""

    @property
    def mean_cost(self) -> float:
        return self.cost / (len(self.tokens) + 1)


def best_text(window: Window, most_tokens: int) -> Text:
    end, tree = window.tokens.end, window.tree
    live, finished = [Text(0.0, (), window.start)], list[Text]()
    for _ in range(min(most_tokens, tree.room(window.start) - 1)):
        scores = window.scores([text.node for text in live])
        if not live[0].tokens:
            scores[:, end] = IMPOSSIBLE
        scores -= np.array([[text.cost] for text in live], np.float32)
        near = np.flatnonzero(scores > scores.max() - _WIDTH)
        onward: dict[tuple[int, ...], Text] = {}
        for place in near[np.argsort(-scores.flat[near], kind="stable")[: 3 * BEAM]].tolist():
            (row, token), cost = divmod(place, end + 1), -float(scores.flat[place])
            tokens = (*live[row].tokens, token)
            if token == end:
                finished.append(live[row]._replace(cost=cost, whole=True))
            elif tokens[-_MERGE_TOKENS:] not in onward:
                onward[tokens[-_MERGE_TOKENS:]] = Text(cost, tokens, tree.add(live[row].node, [token]))
            if len(onward) == BEAM:
                break
        live = list(onward.values())
        if live and (looped := _looped_tokens(live[0].tokens)):
            live = [live[0]._replace(tokens=live[0].tokens[:-looped])]
            break
        if not live or len(finished) >= BEAM:
            break
    return min(finished or live, key=lambda text: text.mean_cost)


def _looped_tokens(tokens: tuple[int, ...]) -> int:
    """How many last tokens only repeat, where they do so more often than a speaker would."""
    for period in range(1, _LONGEST_LOOP + 1):
        times = max(4, -(-_LONGEST_LOOP // period))
        if tokens[-period * times :] == tokens[-period:] * times:
            return period * (times - 1)
    return 0
