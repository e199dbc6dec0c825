"""A simulated typist who knows the true words, and the keys that it presses.

It reads to the first wrong word, judging each proposal on the way (one key). Then it looks among five alternatives
(two keys). Failing those, it deletes the word (one key) or types the right one until the completion is right, and
ends it with one key.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

from rapidfuzz.distance import Levenshtein

from editor.assist.proposals import Proposal
from editor.evaluation.follow_up import first_fix
from editor.job.job import Job
from models.rescoring.diff import common_start


class Typist:
    def __init__(self, job: Job, *, uses_offers: bool = True) -> None:
        """Without `uses_offers` it ignores alternatives and completions."""
        self._job, self._uses_offers = job, uses_offers
        self._count = Counter[str]()

    def work_through(self, references: Mapping[str, list[str]]) -> dict[str, float]:
        for segment in self._job.segment_ids:
            self.correct(segment, references[segment])
        return self.savings()

    def correct(self, segment: str, truth: list[str]) -> None:
        self._count_unaided(self._job.words(segment), truth)
        while self._judge(segment, truth) or (self._job.words(segment) != truth and self._mend(segment, truth)):
            pass
        self._job.confirm(segment)

    def savings(self) -> dict[str, float]:
        count = self._count
        return {
            "keys_saved": round((count["unaided_keys"] - count["keys"]) / max(1, count["unaided_keys"]), 3),
            "fixes_saved": round((count["unaided_fixes"] - count["fixes"]) / max(1, count["unaided_fixes"]), 3),
            "precision": round(count["accepted"] / max(1, count["accepted"] + count["rejected"]), 3),
            "accepted": count["accepted"],
            "rejected": count["rejected"],
        }

    def _count_unaided(self, text: list[str], truth: list[str]) -> None:
        while text != truth:
            start, stop, words = first_fix(text, truth)
            text[start:stop] = words
            self._count.update(unaided_fixes=1, unaided_keys=len("".join(words)) + 1)

    def _judge(self, segment: str, truth: list[str]) -> bool:
        text, proposals = self._job.words(segment), self._job.proposals(segment)
        if not proposals or proposals[0].start > common_start(text, truth):
            return False
        right = _gain(text, proposals[0], truth) > 0
        (self._job.accept if right else self._job.reject)(proposals[0])
        self._count.update(keys=1, accepted=right, rejected=not right)
        return True

    def _mend(self, segment: str, truth: list[str]) -> bool:
        job, text = self._job, self._job.words(segment)
        start, stop, words = first_fix(text, truth)
        offered = job.alternatives(segment, start) if self._uses_offers else []
        best = max(offered, key=lambda alternative: _gain(text, alternative, truth), default=None)
        if best and _gain(text, best, truth) > 0:
            job.accept(best)
            self._count.update(fixes=1, keys=2)
        else:
            self._count.update(fixes=1, keys=self._letters_needed(segment, start, "".join(words)) + 1)
            job.correct(segment, start, stop, words)
        return True

    def _letters_needed(self, segment: str, index: int, word: str) -> int:
        lengths = range(1, len(word)) if self._uses_offers else ()
        return next((n for n in lengths if self._job.completions(segment, index, word[:n])[:1] == [word]), len(word))


def applied(text: Sequence[str], proposal: Proposal) -> list[str]:
    return [*text[: proposal.start], *proposal.words, *text[proposal.stop :]]


def _gain(text: list[str], proposal: Proposal, truth: list[str]) -> int:
    """How many errors it removes. None count if it spoils a word that has been read as right."""
    after = applied(text, proposal)
    if common_start(after, truth) < common_start(text, truth):
        return 0
    return Levenshtein.distance(text, truth) - Levenshtein.distance(after, truth)
