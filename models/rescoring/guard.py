"""Lets what other jobs taught help only where it can do no harm. Elsewhere this job alone decides."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Protocol, TypeVar

from models.rescoring.hypothesis import Change
from models.rescoring.memory import Words

_Item = TypeVar("_Item")


class Guard(Protocol):
    """Says what may rest on other jobs. `words` are the segment's."""

    def allows(self, words: Words, change: Change) -> bool: ...

    def allows_completion(self, words: Words, at: int, word: str) -> bool: ...


def guarded(
    ranked: Sequence[_Item],
    allowed: Callable[[_Item], bool],
    own_ranking: Callable[[], Sequence[_Item]],
    key: Callable[[_Item], Hashable],
) -> list[_Item]:
    """An item that is not allowed has no better rank among such items than this job alone gives it, and never leads."""
    verdicts = list(map(allowed, ranked))
    if all(verdicts):
        return list(ranked)
    own = own_ranking()
    wary = (item for item in own if not allowed(item))
    merged = [item if verdict else next(wary, None) for item, verdict in zip(ranked, verdicts, strict=True)]
    found: dict[Hashable, _Item] = {}
    for item in (*own[: not verdicts[0]], *merged, *own):
        if item is not None:
            found.setdefault(key(item), item)
    return list(found.values())
