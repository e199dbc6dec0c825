"""Takes back the learned edits that would drop or add words on slight grounds."""

from collections.abc import Iterator
from itertools import groupby

from models.draft.guesses import Guess
from models.draft.hesitations import Hesitations, is_meant
from models.draft.speech import Speech
from models.draft.transform.transformer import Transformed, Transformer
from models.text import tokens as t
from models.text.commands.context import rules_of
from models.text.house_rules import MEDICAL
from models.text.language import Language

_LEAST_DROPPED_SHARE = 0.25
_REPEAT_REACH = 3


def restrain(
    speech: Speech, made: Transformed, transformer: Transformer, language: Language, field: str
) -> list[Guess]:
    """Changes the replacements in place, and tells which of the edits that stand are guesses."""
    source, proposed, joint = speech.source, made.replacements, transformer.joint
    phrases = {word for phrase in rules_of(language).tokens for word in phrase.split()}
    headed = _in_headings(speech, made)
    for run in _runs(speech, made, headed):
        old, new = [source[at] for at in run], [token for at in run for token in proposed[at]]
        # Where the language has rules for commands, they have had their say.
        commanded = any(map(t.is_item, new)) or (not phrases.isdisjoint(old) and not all(map(t.is_word, new or ["."])))
        commanded = commanded and bool(language.name)
        slight = not new and _is_slight(speech, run, transformer, language)
        added = speech.punctuated and set(old) <= set(new)
        for at in run:
            refused = (commanded or slight or added) and source[at] not in joint.fillers
            if refused or is_meant(speech, at, language) or _is_stray_article(speech, at, proposed[at], language):
                proposed[at] = (source[at],)
    # Where training has had no say on a filler, the language has.
    fillers = joint.fillers | {word for word in language.lists["fillers"] if word not in joint.word_counts}
    return list(Hesitations(speech, made, language, field == MEDICAL).settled(fillers, headed))


def _in_headings(speech: Speech, made: Transformed) -> set[int]:
    source, proposed = speech.source, made.replacements
    found: set[int] = set()
    for at in made.body:
        if any(map(t.is_heading, proposed[at])) or (at - 1 in found and not proposed[at] and t.is_word(source[at])):
            found.add(at)
    return found


def _runs(speech: Speech, made: Transformed, headed: set[int]) -> Iterator[list[int]]:
    """The stretches of edited words, without headings and commands."""
    edited = {at for at in made.body if made.replacements[at] != (speech.source[at],)} - headed - speech.commands.keys()
    return (list(run) for is_edited, run in groupby(made.body, edited.__contains__) if is_edited)


def _is_slight(speech: Speech, run: list[int], transformer: Transformer, language: Language) -> bool:
    """Whether words are left out that are no stutter, and that typists mostly keep."""
    source, joint = speech.source, transformer.joint
    words = [source[at] for at in run if source[at] not in joint.fillers and t.is_word(source[at])]
    near = source[max(0, run[0] - _REPEAT_REACH) : run[0]] + source[run[-1] + 1 :][:_REPEAT_REACH]
    if words and all(word in near for word in words) and not speech.punctuated:
        return len(words) == 1 and words[0] in language.lists["doubled"]
    return not any(transformer.times_dropped(word) >= _LEAST_DROPPED_SHARE * joint.word_counts[word] for word in words)


def _is_stray_article(speech: Speech, at: int, tokens: tuple[str, ...], language: Language) -> bool:
    """Whether one is put into a phrase that has its own, as in "a diabetic the patient"."""
    determiners = language.lists["determiners"]
    added = tokens[1:] == (speech.source[at],) and tokens[0] in determiners
    before = speech.source[max(0, at - 2) : at]
    return added and not determiners.isdisjoint(before) and t.is_word(before[-1])
