"""Tables 5 and 6 of Rúnarsdóttir et al. (2019): what re-scoring does to the errors after the first."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

from rapidfuzz.distance import Levenshtein

from models.rescoring.diff import common_start

Words = Sequence[str]
ROWS = ("0", "1", "2", "3", "4", "5", "6", ">6")
_COLUMNS = ("utterances", "all_fixed", "next_fixed", "new_errors")


def first_fix(text: Words, truth: Words) -> tuple[int, int, list[str]]:
    """The one-word edit at the first error that leaves the fewest errors. Of equals, replacing is preferred."""
    at = common_start(text, truth)
    wanted = list(truth[at : at + 1])
    edits = [(at, min(at + 1, len(text)), wanted), (at, at, wanted), (at, min(at + 1, len(text)), [])]
    return min(edits, key=lambda edit: Levenshtein.distance([*text[:at], *edit[2], *text[edit[1] :]], truth))


def _error_places(text: Words, truth: Words) -> list[tuple[int, bool]]:
    """Each error as its place in the truth, and whether it is an extra word before that place."""
    return [(edit.dest_pos, edit.tag == "delete") for edit in Levenshtein.editops(text, truth)]


class FollowUpTables:
    def __init__(self) -> None:
        self._rows = {row: Counter[str]() for row in ROWS}
        self._totals = Counter[str]()

    def add_right(self) -> None:
        self._rows["0"]["utterances"] += 1

    def add_left_out(self) -> None:
        """An utterance whose fix is not in the lattice, where the paper's method cannot go on."""
        self._totals["left_out"] += 1

    def add(self, fixed: Words, rescored: Words, truth: Words) -> None:
        """`fixed` has the first error mended by hand, and `rescored` is what became of that."""
        before, after = _error_places(fixed, truth), _error_places(rescored, truth)
        next_fixed = bool(before) and before[0] not in after
        self._rows[ROWS[min(len(before) + 1, len(ROWS) - 1)]].update(
            utterances=1, all_fixed=not after, next_fixed=next_fixed, new_errors=bool(set(after) - set(before))
        )
        if before:
            self._totals.update(utterances=1, words=len(truth), before=len(before), after=len(after))
            self._totals.update(still_wrong=bool(after), next_fixed=next_fixed)

    def report(self) -> dict[str, Any]:
        totals = self._totals
        utterances, words = max(1, totals["utterances"]), max(1, totals["words"])

        def rates(errors: int, wrong: int) -> dict[str, float]:
            return {"errors": errors, "wer": round(errors / words, 4), "ser": round(wrong / utterances, 4)}

        return {
            "by_errors": {
                row: {column: int(count[column]) for column in _COLUMNS} for row, count in self._rows.items()
            },
            "left_out": totals["left_out"],
            "before": rates(totals["before"], totals["utterances"]),
            "after": rates(totals["after"], totals["still_wrong"]),
            "errors_removed": round((totals["before"] - totals["after"]) / max(1, totals["before"]), 4),
            "next_error_fixed": round(totals["next_fixed"] / utterances, 4),
        }
