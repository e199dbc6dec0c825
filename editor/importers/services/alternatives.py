"""Other readings, as several services list them."""

from typing import Any

from editor.importers.passages import Word, rival_cost, word_of


def first_of(item: Any, speaker: object) -> Word:
    best, *others = item["alternatives"]
    sure = best.get("confidence")
    rivals = tuple(
        (word_of(other["content"]).text, rival_cost(sure, other.get("confidence"), rank))
        for rank, other in enumerate(others, 1)
    )
    return word_of(best["content"], item.get("start_time"), item.get("end_time"), sure, speaker)._replace(rivals=rivals)


def rival_readings(best: Any, others: Any, length: int) -> list[tuple[str, float]]:
    return [
        (word_of(other["transcript"]).text, rival_cost(best.get("confidence"), other.get("confidence"), rank, length))
        for rank, other in enumerate(others, 1)
        if other.get("transcript")
    ]
