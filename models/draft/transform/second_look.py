"""Judges each possible heading again, now that its rivals and the headings around it are known."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from models.text.clinical import is_clinical
from models.text.language import Language
from models.text.tokens import is_word

HOPELESS = -7.0
"""Log odds from which no second look brings a phrase back."""
_PROBABLE = -0.7
_CLASSES = ("subjects", "verbs", "prepositions", "conjunctions", "headings", "number", "unit", "negation", "side")
_ENDINGS = ("ly", "ed", "ing", "al", "ic", "s")


class Scored(NamedTuple):
    start: int
    stop: int
    kind: str
    """Whether the phrase is `new`, `rare` or `usual` as a heading."""
    score: float


def best_apart(candidates: Sequence[Scored], least: float) -> list[Scored]:
    """The best ones that do not overlap, in order."""
    taken: set[int] = set()
    chosen = []
    for each in sorted(candidates, key=lambda each: (each.score, each.start, each.stop), reverse=True):
        if each.score > least and taken.isdisjoint(range(each.start, each.stop)):
            taken.update(range(each.start, each.stop))
            chosen.append(each)
    return sorted(chosen)


def features(words: Sequence[str], candidates: Sequence[Scored]) -> Iterator[list[str]]:
    """`words` are padded, and `candidates` in order of their starts."""
    chosen = best_apart(candidates, _PROBABLE)
    starts, stops = [each.start for each in chosen], [at for at, word in enumerate(words) if word == "."]
    density, dictated = min(5, 150 * len(chosen) // len(words)), min(3, 60 * len(stops) // len(words))
    by_phrase: dict[str, list[Scored]] = defaultdict(list)
    by_word: dict[int, list[Scored]] = defaultdict(list)
    for each in sorted(candidates, key=lambda each: -each.score):
        by_phrase[_phrase(words, each)].append(each)
        for at in range(each.start, each.stop):
            by_word[at].append(each)
    for each in candidates:
        start, stop, kind, score = each
        phrase, step, index = _phrase(words, each), max(-7, min(4, round(score))), bisect_left(starts, start)
        earlier = next((other for other in chosen[max(0, index - 2) : index][::-1] if other.stop <= start), None)
        later = next((other for other in chosen[index : index + 4] if other.start >= stop), None)
        back, since = (_phrase(words, earlier), (start - earlier.stop).bit_length()) if earlier else ("", 12)
        ahead, until = (_phrase(words, later), (later.start - stop).bit_length()) if later else ("", 12)
        sure_back, sure_ahead = (round(other.score / 2) if other else 9 for other in (earlier, later))
        rival = max(_best_other(by_word[at], each) for at in range(start, stop))
        found = [f"{step}", f"{step} {since}", f"{step} {until}", f"{kind} {since // 2} {until // 2}", back, ahead]
        found += [f"{back}|{phrase}", f"{phrase}|{ahead}", f"{step} {density}", f"{step} {sure_back} {sure_ahead}"]
        found += [f"{sure_back} {since // 2}", f"{sure_ahead} {until // 2}", f"{back} {since // 2}"]
        found += [f"{phrase} {since // 2}", f"{phrase} {until // 2}", f"{min(4, round((score - rival) / 1.5))}"]
        found += [f"{kind} {round(_best_other(by_phrase[phrase], each) / 2)}"]
        next_stop = bisect_left(stops, stop)
        to_stop = min(6, (stops[next_stop] - stop).bit_length()) if next_stop < len(stops) else 9
        found += [f"{kind} {dictated} {words[start - 1] == '.'} {to_stop}", f"{phrase} {4 * start // len(words)}"]
        yield found + _grammar(words, each, dictated)


def _grammar(words: Sequence[str], each: Scored, dictated: int) -> list[str]:
    """By classes of words, which carry over to phrases that training never had."""
    start, stop, kind, _ = each
    earlier, before, first, last, after, later = (
        _class(words[at]) for at in (start - 2, start - 1, start, stop - 1, stop, stop + 1)
    )
    phrase, echoed = _phrase(words, each), not set(words[start:stop]).isdisjoint(words[stop : stop + 2])
    found = [f"{kind} {before}", f"{kind} {after}", f"{before} {after}", f"{after} {later}", f"{earlier} {before}"]
    found += [f"{kind} {first} {last} {stop - start}", f"{kind} {last} {before} {dictated}", f"{kind} {echoed}"]
    return [*found, f"{phrase} {before}", f"{phrase} {after}"]


def _phrase(words: Sequence[str], each: Scored) -> str:
    return " ".join(words[each.start : each.stop])


def _best_other(ranked: Sequence[Scored], each: Scored) -> float:
    return next((other.score for other in ranked if other is not each), HOPELESS - 2)


@lru_cache(maxsize=1 << 16)
def _class(word: str) -> str:
    if not word or not is_word(word):
        return word
    lists = Language.named("en").lists
    listed = next((name for name in (*_CLASSES, "qualifiers", "readings") if word in lists[name]), None)
    return listed or f"{next((ending for ending in _ENDINGS if word.endswith(ending)), '')} {is_clinical(word)}"
