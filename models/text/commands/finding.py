"""Weighs each possible command against what the speaker does in the rest of the document."""

from collections.abc import Callable, Sequence

from models.text import tokens as t
from models.text.commands import marks
from models.text.commands.context import LIKELY, NEVER, SURE, UNLIKELY, Command, CommandContext
from models.text.commands.entries import entries
from models.text.language import Language

_WORDS_PER_MARK = 80
"""A speaker who dictates marks at all says one at least this often."""
_EVERYDAY = ("period", "colon")


def find_commands(
    words: Sequence[str],
    language: Language,
    *,
    punctuated: bool = False,
    seldom: bool = False,
    often_ends: Callable[[str], bool] = lambda _: False,
) -> list[Command]:
    """In order and never overlapping, the unlikely ones too. `seldom` is for a speaker who has not dictated marks."""
    if not language.name:
        return []
    wording = CommandContext(words, language, punctuated, often_ends)
    found = []
    for start, stop in wording.phrases.items():
        found.append(Command(wording.token_from(start), start, stop, marks.confidence(wording, start)))
        if found[-1].confidence < LIKELY:
            del wording.phrase_starts[stop]
    if not _dictates_marks(wording, found, seldom):
        lone = not seldom and len(words) < _WORDS_PER_MARK
        found = [_out_of_habit(wording, command, lone) for command in found]
    if not punctuated:
        # These still show the speaker's habit, since most are stops.
        found = [_at_most_likely(each) if marks.may_end_a_name(wording, each.start) else each for each in found]
    found += entries(wording, [command for command in found if command.confidence >= LIKELY])
    if punctuated:
        # The recogniser has given the text its marks, so nothing is gained by losing a word on a guess.
        found = [each._replace(confidence=UNLIKELY) if each.confidence == LIKELY else each for each in found]
    return sorted((command for command in found if command.confidence > NEVER), key=lambda command: command.start)


def obey_commands(words: Sequence[str], language: Language) -> list[Command]:
    """All the words as tokens with spans, the likely commands replaced by what they write."""
    obeyed: list[Command] = []
    reached = 0
    for command in [*find_commands(words, language), Command("", len(words), len(words), SURE)]:
        if command.confidence >= LIKELY:
            obeyed += [Command(words[index], index, index + 1, 1.0) for index in range(reached, command.start)]
            obeyed.append(command)
            reached = command.stop
    return obeyed[:-1]


def _at_most_likely(command: Command) -> Command:
    return command._replace(confidence=min(command.confidence, LIKELY))


def _dictates_marks(words: CommandContext, found: Sequence[Command], seldom: bool) -> bool:
    sure = [command for command in found if command.confidence == SURE]
    if len(sure) < max(4 if seldom else 2, len(words.keys) / _WORDS_PER_MARK):
        return False
    if not words.punctuated or any(words.said(command.start, command.stop) not in _EVERYDAY for command in sure):
        return True
    # A recogniser ends sentences with or without being told to. A speaker who tells it does so at most of them.
    ends = sum(words.mark_after(at)[-1:] in t.SENTENCE_ENDS for at in range(len(words.keys)))
    return 2 * len(sure) >= ends


def _out_of_habit(words: CommandContext, command: Command, lone: bool) -> Command:
    """From a speaker who does not dictate marks, an everyday word is a word. A few words show no habit either way."""
    start, stop = command.start, command.stop
    if words.said(start, stop) not in _EVERYDAY:
        # A recogniser that heard a mark dictated would mostly have written one beside it.
        bare = words.punctuated and not words.mark_after(start - 1) and not words.mark_after(stop - 1)
        inner = bare and command.token in (",", ";", ".", t.HYPHEN) and stop < len(words.keys)
        return command._replace(confidence=min(command.confidence, UNLIKELY)) if inner else command
    if command.token == ":" and command.confidence == LIKELY:
        return command
    if command.confidence < SURE:
        most = UNLIKELY if lone and not words.punctuated else NEVER
        return command._replace(confidence=min(command.confidence, most))
    if words.mark_after(start - 1) or command.token == ":":
        return command if lone or command.token == ":" else command._replace(confidence=UNLIKELY)
    if lone:
        return command._replace(confidence=LIKELY)
    return command._replace(confidence=UNLIKELY if words.is_in(stop, "subjects", "headings") else NEVER)
