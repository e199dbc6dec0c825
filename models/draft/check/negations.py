"""Finds where a guessed mark decides what a negation is about."""

from collections.abc import Iterator, Sequence

from models.draft.check.context import Context
from models.text.drafted import Drafted
from models.text.words import bare, capitalised, split_marks

_FORWARD = ("no", "not", "without", "denies", "denied", "never")


def parted_negations(words: Sequence[Drafted], context: Context) -> Iterator[tuple[int, int, str]]:
    """The first and last word of each, with their other reading."""
    for index, word in enumerate(words[:-1]):
        key, later = bare(word.text), words[index + 1]
        if key not in _FORWARD or not context.is_content(bare(later.text)) or not later.text.strip() or later.tags:
            continue
        if (
            later.start != word.stop
            or context.is_in(bare(later.text), "subjects", "doubled", "fillers")
            or "'" in later.text
        ):
            continue
        earlier, parted = words[index - 1], bool(split_marks(word.text)[2])
        following = split_marks(later.text)[1]
        lowered = following.lower() if following.istitle() else following
        if key == "no" and index and _is_answer(context, word.start) and earlier.text.strip() and not earlier.tags:
            subject = split_marks(earlier.text)[1]
            yield (
                index - 1,
                index + 1,
                f"{subject}. No {lowered}" if parted else f"{subject}, no. {capitalised(following)}",
            )
        elif parted:
            yield index, index + 1, f"{split_marks(word.text)[1]} {lowered}"


def _is_answer(context: Context, at: int) -> bool:
    """In "smoking no alcohol yes", each answer follows its question."""
    before, after = context.before(at, 4), context.after(at + 1, 5)
    if not context.is_content(before[0]):
        return False
    closing = any(after[k] == "no" and not after[k + 1] for k in range(1, 4))
    return closing or "yes" in before[1:] or "yes" in after[1:4]
