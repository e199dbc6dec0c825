"""Lets Whisper spell out listed words, token by token, wherever it could begin one."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from lattice.base.arrays import Ints
from models.speech.whisper.hearing import Rival
from models.speech.whisper.rivals import Branch, Effort, grown_rivals
from models.speech.whisper.tokens import Tokens
from models.speech.whisper.window import ForcedText
from models.text.words import bare

_FIRST_TOKEN_COST = 6.0
_COST_A_LETTER = 0.8
"""In nats: what a branch may spend on its first token, and on each letter after that."""
_MOST_FORKS, _MOST_BRANCHES = 4, 64
_LONGEST_TOKEN = 14
_TO_THE_TEXT = Effort(0.05, 2, 32, lookahead=1.0)


class TermSearch:
    def __init__(self, words: Iterable[str], tokens: Tokens) -> None:
        self._words = sorted({f" {word.lower()}".encode() for word in words})
        self._whole, self._tokens = set(self._words), tokens
        self._by_spelling: dict[bytes, list[int]] = {}
        for token, spelling in enumerate(tokens.spellings):
            self._by_spelling.setdefault(spelling.lower(), []).append(token)
        self._onward = lru_cache(4096)(self._tokens_after)

    def rivals(self, text: ForcedText, places: Iterable[int]) -> list[Rival]:
        """Each begins with a listed word, and goes on until it meets the text again."""
        window, spelled = text.window, list[Branch]()
        live = [Branch(place, (), text.nodes[text.firsts[place]], text.firsts[place], 0.0, 0.0) for place in places]
        while live:
            nodes = [window.tree.add(branch.node, branch.tokens[-1:]) for branch in live]
            onward = list[tuple[float, Branch]]()
            for branch, node, scores in zip(live, nodes, window.scores(nodes), strict=True):
                allowed = self._onward(self._spelling(branch.tokens))
                for token in allowed[np.argsort(-scores[allowed], kind="stable")[:_MOST_FORKS]].tolist():
                    tokens, cost = (*branch.tokens, token), branch.cost - float(scores[token])
                    left = _FIRST_TOKEN_COST + _COST_A_LETTER * len(self._spelling(tokens[1:])) - cost
                    if left > 0 and window.tree.room(node) > 2:
                        onward.append((left, Branch(branch.start, tokens, node, branch.fork, cost, cost)))
            onward.sort(key=lambda pair: -pair[0])
            spelled += [branch for _, branch in onward if self._spelling(branch.tokens) in self._whole]
            live = [branch for _, branch in onward if len(self._onward(self._spelling(branch.tokens)))]
            # A branch that still follows the text costs nothing to keep.
            apart = [b for b in live if list(b.tokens) != text.tokens[b.fork : b.fork + len(b.tokens)]]
            dropped = set(apart[_MOST_BRANCHES:])
            live = [branch for branch in live if branch not in dropped]
        new = [b for b in spelled if self._spelling(b.tokens).decode().strip() != bare(text.words[b.start])]
        return grown_rivals(text, new, _TO_THE_TEXT)

    def _spelling(self, tokens: Iterable[int]) -> bytes:
        return b"".join(self._tokens.spellings[token] for token in tokens).lower()

    def _tokens_after(self, begun: bytes) -> Ints:
        words = self._words[bisect_left(self._words, begun) : bisect_left(self._words, begun + b"\xff")]
        parts = {word[len(begun) : len(begun) + count] for word in words for count in range(1, _LONGEST_TOKEN)}
        return np.array(sorted(t for part in parts - {b"", b" "} for t in self._by_spelling.get(part, ())), np.int32)
