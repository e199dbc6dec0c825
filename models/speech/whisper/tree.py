"""The texts tried on one window of sound, as a tree of tokens. What they share is computed once."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from lattice.base.arrays import Floats
from models.speech.whisper.decoder import IMPOSSIBLE, Decoder

ROOT = -1
_MOST_AT_ONCE = 64


class TokenTree:
    """A node is a token after its parent's text. Nodes are computed together, once their scores are wanted."""

    def __init__(self, decoder: Decoder, sound: dict[str, Floats]) -> None:
        self._decoder, self._sound = decoder, sound
        self.tokens: list[int] = []
        self._paths: list[list[int]] = []
        self._children: dict[tuple[int, int], int] = {}
        self._hidden: dict[int, Floats] = {}
        self._memory = np.zeros((2, decoder.layers, decoder.heads, 256, decoder.width // decoder.heads), np.float32)
        """Keys and values, by layer, head and node."""

    def fresh(self) -> TokenTree:
        """An empty tree on the same sound."""
        return TokenTree(self._decoder, self._sound)

    def add(self, node: int, tokens: Sequence[int]) -> int:
        """The node at the end of these tokens after `node`."""
        for token in tokens:
            if (node, token) not in self._children:
                self._children[node, token] = len(self.tokens)
                self._paths.append([*self.path(node), len(self.tokens)])
                self.tokens.append(token)
            node = self._children[node, token]
        return node

    def path(self, node: int) -> list[int]:
        """The nodes from the first to this one."""
        return self._paths[node] if node != ROOT else []

    def room(self, node: int) -> int:
        """How many more tokens the model can take after a node."""
        return int(self._decoder.longest) - len(self._paths[node])

    def scores(self, nodes: Sequence[int]) -> Floats:
        """For each node, the log probability of every token coming next."""
        waiting = set[int]()
        for node in nodes:
            for own in reversed(self._paths[node]):
                if own in self._hidden or own in waiting:
                    break
                waiting.add(own)
        ordered = sorted(waiting)
        for first in range(0, len(ordered), _MOST_AT_ONCE):
            self._compute(ordered[first : first + _MOST_AT_ONCE])
        return self._decoder.scores(np.array([self._hidden[node] for node in nodes]))

    def attention(self, nodes: Sequence[int]) -> Floats:
        """Where in the sound each node of one path looks for the next token: by head, node and frame."""
        attention = self._compute(list(nodes), attention=True)
        assert attention is not None
        return attention

    def _compute(self, nodes: list[int], *, attention: bool = False) -> Floats | None:
        seen = np.zeros((len(nodes), len(self.tokens)), bool)
        for row, node in enumerate(nodes):
            seen[row, self._paths[node]] = True
        needed = np.asarray(seen.any(axis=0))
        needed[nodes] = False
        past = np.flatnonzero(needed)
        mask = np.where(seen[:, np.concatenate([past, nodes])], np.float32(0), np.float32(IMPOSSIBLE))
        keys, values = self._memory.take(past, axis=3)
        tokens, positions = [self.tokens[node] for node in nodes], [len(self._paths[node]) - 1 for node in nodes]
        step = self._decoder.step(self._sound, (keys, values), tokens, positions, mask, attention=attention)
        while self._memory.shape[3] <= max(nodes):
            self._memory = np.concatenate([self._memory, np.zeros_like(self._memory)], axis=3)
        self._memory[:, :, :, nodes] = [step.keys, step.values]
        self._hidden.update(zip(nodes, step.hidden, strict=True))
        return step.attention
