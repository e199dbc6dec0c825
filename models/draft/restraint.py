"""Takes back the learned edits that would drop or add words on slight grounds."""

from collections.abc import Iterator
from itertools import groupby

from models.draft.guesses import Guess
from models.draft.speech import Speech
from models.draft.transform.transformer import Transformed, Transformer
from models.text import tokens as t
from models.text.clinical import is_drug
from models.text.commands.wording import rules_of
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
    guesses = []
    for run in _runs(speech, made):
        old, new = [source[at] for at in run], [token for at in run for token in proposed[at]]
        # Where the language has rules for commands, they have had their say.
        commanded = any(map(t.is_item, new)) or (not phrases.isdisjoint(old) and not all(map(t.is_word, new or ["."])))
        commanded = commanded and bool(language.name)
        slight = not new and _is_slight(speech, run, transformer, language)
        added = speech.punctuated and set(old) <= set(new)
        for at in run:
            refused = (commanded or slight or added) and source[at] not in joint.fillers
            if refused or _is_own(speech, at) or _is_stray_article(speech, at, proposed[at], language):
                proposed[at] = (source[at],)
    for at in made.body:
        if source[at] in joint.fillers and proposed[at] in ((), (source[at],)) and not _is_own(speech, at):
            proposed[at] = ()
            if field == MEDICAL and not speech.punctuated and source[at] in language.lists["lettered_fillers"]:
                guesses += _hesitation_or_acronym(speech, made, at, language)
    return guesses


def _runs(speech: Speech, made: Transformed) -> Iterator[list[int]]:
    """The stretches of edited words, without headings and commands."""
    source, proposed = speech.source, made.replacements
    edited, headed = set(), False
    for at in made.body:
        headed = any(map(t.is_heading, proposed[at])) or (headed and not proposed[at] and t.is_word(source[at]))
        if not headed and proposed[at] != (source[at],) and at not in speech.commands:
            edited.add(at)
    return (list(run) for is_edited, run in groupby(made.body, edited.__contains__) if is_edited)


def _is_slight(speech: Speech, run: list[int], transformer: Transformer, language: Language) -> bool:
    """Whether words are left out that are no stutter, and that typists mostly keep."""
    source, joint = speech.source, transformer.joint
    words = [source[at] for at in run if source[at] not in joint.fillers and t.is_word(source[at])]
    near = source[max(0, run[0] - _REPEAT_REACH) : run[0]] + source[run[-1] + 1 :][:_REPEAT_REACH]
    if words and all(word in near for word in words) and not speech.punctuated:
        return len(words) == 1 and words[0] in language.lists["doubled"]
    return not any(transformer.times_dropped(word) >= _LEAST_DROPPED_SHARE * joint.word_counts[word] for word in words)


def _is_own(speech: Speech, at: int) -> bool:
    """Whether the way that the recogniser wrote it shows it to be meant: a mark, "ER", "5 um" or "20, uh, 5"."""
    token = speech.pieces[at].token
    if len(token) > 1 and token.isupper() and token.isalpha() and token != "OK":
        return True
    if not speech.punctuated or t.is_mark(token):
        return speech.punctuated
    before, after = speech.source[max(0, at - 2) : at], speech.source[at + 1 : at + 3]
    between = all(any(key[0].isdigit() for key in side) for side in (before, after))
    return between or (token in ("um", "mm") and bool(before) and before[-1][-1].isdigit())


def _is_stray_article(speech: Speech, at: int, tokens: tuple[str, ...], language: Language) -> bool:
    """Whether one is put into a phrase that has its own, as in "a diabetic the patient"."""
    determiners = language.lists["determiners"]
    added = tokens[1:] == (speech.source[at],) and tokens[0] in determiners
    before = speech.source[max(0, at - 2) : at]
    return added and not determiners.isdisjoint(before) and t.is_word(before[-1])


def _hesitation_or_acronym(speech: Speech, made: Transformed, at: int, language: Language) -> list[Guess]:
    """In medicine "er" is also the emergency room, a receptor and "extended release"."""
    lists, piece, source = language.lists, speech.pieces[at], speech.source[at]
    earlier, before, _, after = (speech.source[k] if k in made.body else "" for k in range(at - 2, at + 2))
    sure = after in lists["receptor_words"] or is_drug(before)
    placed = before in ("the", "an", "local") or before in lists["prepositions"]
    if not sure and not placed:
        return [Guess(piece.start, piece.stop, "word", source.upper())]
    made.replacements[at] = (source.upper(),)
    ends_phrase = not t.is_word(after) or after in lists["common"] or not after
    return (
        []
        if sure or (earlier in lists["prepositions"] and ends_phrase)
        else [Guess(piece.start, piece.stop, "word", "")]
    )
