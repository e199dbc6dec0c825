"""Finds where "a" or "I" may be either a word or a letter of an acronym."""

from collections.abc import Iterator, Sequence

from models.draft.check.context import Context
from models.draft.check.numbers import is_number_word
from models.text.drafted import Drafted
from models.text.letters import acronyms, is_letter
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


def doubtful_articles(words: Sequence[Drafted], context: Context) -> Iterator[tuple[int, int, str]]:
    """The first and last word of each, with their other reading: "has a s t elevation", "an a p film"."""
    for index, word in enumerate(words):
        said, core = context.keys[word.start : word.stop], split_marks(word.text)[1]
        if said[:1] != ["a"] or not core or word.tags or not all(map(is_letter, said)):
            continue
        if len(said) > 2 and core.isupper() and said[1] != "a" and _may_follow_article(word, context):
            yield index, index, f"a {core[1:]}"
        elif (
            len(said) == 1
            and words[index + 1 :][:1]
            and not context.is_in(context.before(word.start, 1)[0], "lettered")
        ):
            letter = split_marks(words[index + 1].text)[1].lower()
            named = context.is_in(context.after(words[index + 1].stop, 1)[0], "after_letters")
            if is_letter(letter) and not named and (joined := acronyms(context.language).get(f"a{letter}")):
                yield index, index + 1, joined


def _may_follow_article(word: Drafted, context: Context) -> bool:
    """Not "the a s t", "elevated a s t" or "a s t is forty"."""
    left, (right, beyond) = context.before(word.start, 1)[0], context.after(word.stop, 2)
    if context.is_in(left, "serial_results") or (context.is_in(left, "determiners") and left not in ("that", "her")):
        return False
    value = beyond if context.is_in(right, "joining") else right
    valued = is_number_word(value, context.language) or context.is_in(value, "results", "serial_results")
    listed = is_letter(left) or is_letter(right) or (right == "and" and is_letter(beyond))
    return context.is_in(left, "verbs") or not (valued or listed)
