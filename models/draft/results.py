"""Which test a "positive", "negative" or "normal" belongs to, where no mark was dictated."""

from collections.abc import Container, Iterator, Sequence
from itertools import count

from models.text.language import Language

BEFORE, AFTER, EITHER = -1, 1, 0
_LONGEST_NAME = 4
_GRAMMAR = ("common", "prepositions", "conjunctions", "verbs")


def is_sign(keys: Sequence[str], at: int, language: Language) -> bool:
    """Whether this is the sign of a number, as in "negative six", and not as in "negative two days ago"."""
    lists = language.lists
    if keys[at] not in (*lists["results"], language.words["minus"]) or not is_amount(keys, at + 1, language):
        return False
    stop = next(k for k in count(at + 1) if not is_amount(keys, k, language))
    following = keys[stop] if stop < len(keys) else ""
    owner = keys[max(0, at - 1 - (keys[at - 1] in lists["joining"]))]
    if following.removesuffix("s") in lists["periods"] or following in ("times", "plus", "out", "of"):
        return False
    measured = following in language.unit_starts or language.words["point"] in keys[at:stop]
    ends = not following or following in lists["common"] or following in lists["readings"]
    return keys[at] not in lists["results"] or owner in lists["signed"] or measured or ends


def is_amount(keys: Sequence[str], at: int, language: Language) -> bool:
    key = keys[at] if at < len(keys) else ""
    return key in language.cardinals or key in language.scales or key == language.words["point"] or key[:1].isdigit()


def sides_of_results(keys: Sequence[str], parted: Container[int], language: Language) -> dict[int, int]:
    """For each result, the side on which its test stands. A dictated mark or a heading follows each word in `parted`.

    A series is read one way throughout, and its ends tell which: "strep negative flu positive" ends with a result.
    """
    plain = language.lists["results"]
    results = plain | language.lists["serial_results"]

    def names(at: int) -> bool:
        if not 0 <= at < len(keys) or keys[at] in results:
            return False
        lettered = (
            len(keys[at]) == 1 and at > 0 and (len(keys[at - 1]) == 1 or keys[at - 1] in language.lists["lettered"])
        )
        lettered = lettered or (keys[at] == "a" and not results.isdisjoint(keys[at + 1 : at + 2]) and names(at - 1))
        receptor = list(keys[at : at + 2]) == ["her", "two"]
        return lettered or receptor or not any(keys[at] in language.lists[name] for name in _GRAMMAR)

    def series() -> Iterator[list[int]]:
        run: list[int] = []
        for at, key in enumerate(keys):
            if key not in results or list(keys[at + 1 : at + 2]) == ["for"] or list(keys[at - 1 : at]) == ["gram"]:
                continue
            if is_sign(keys, at, language):
                continue
            between = range(run[-1] + 1, at) if run else range(0)
            joined = 0 < len(between) <= _LONGEST_NAME and all(names(k) and k not in parted for k in between)
            if run and (not joined or run[-1] in parted):
                yield run
                run = []
            run.append(at)
        yield from [run] * bool(run)

    sides = {}
    for run in series():
        led = names(run[0] - 1) and run[0] - 1 not in parted
        followed = names(run[-1] + 1) and run[-1] not in parted
        if (led or followed) and (len(run) > 1 or keys[run[0]] in plain):
            sides.update(dict.fromkeys(run, EITHER if led and followed else BEFORE if led else AFTER))
    return sides
