"""Finds a "right" that may either end a sentence or begin "right honourable"."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from models.draft.check.context import Context
from models.text.drafted import Drafted
from models.text.words import bare, capitalised, split_marks


def doubtful_titles(words: Sequence[Drafted], context: Context) -> Iterator[tuple[int, int, str]]:
    """The first and last word of each, with their other reading."""
    for index, (word, later) in enumerate(pairwise(words)):
        if bare(word.text) != "right" or bare(later.text) not in context.language.abbreviations["hon"].spoken:
            continue
        (_, right, mark), title = split_marks(word.text), split_marks(later.text)[1]
        left = context.before(word.start, 1)[0]
        if mark:
            yield index, index + 1, f"{right} {title.lower()}"
        elif left and not context.is_in(left, "determiners", "prepositions", "conjunctions"):
            yield index, index + 1, f"{right}. {capitalised(title)}"
