"""Finds an acronym that may have swallowed the word "a" or "I"."""

from collections.abc import Iterator, Sequence

from models.draft.check.context import Context
from models.text.drafted import Drafted
from models.text.letters import acronyms
from models.text.words import split_marks


def swallowed_words(words: Sequence[Drafted], context: Context) -> Iterator[tuple[int, str]]:
    """Each with its other reading: the "CTA" of "on c t a mass was seen"."""
    for index, word in enumerate(words):
        core = split_marks(word.text)[1]
        if not 2 < len(core) == word.stop - word.start or not context.is_in(core[-1].lower(), "letter_words"):
            continue
        stem, following = core[:-1].lower(), context.after(word.stop, 1)[0]
        shorter = acronyms(context.language).get(stem) or context.language.spelled.get(tuple(stem))
        if shorter and (context.is_content(following) or (core[-1] == "I" and context.is_in(following, "verbs"))):
            yield index, f"{shorter} {'I' if core[-1] == 'I' else 'a'}"
