"""The case of the names, drugs and acronyms that a profile has never seen."""

from collections.abc import Callable, Sequence

from models.draft.punctuation.punctuator import Passage, Restored
from models.text.clinical import listed
from models.text.language import Language
from models.text.letters import acronyms
from models.text.words import capitalised

_BEFORE_VERBS = ("i", "we", "they", "will", "would", "shall", "should", "may", "must", "can")


def with_names(
    restored: Sequence[Restored], passage: Passage, is_lower_case: Callable[[str], bool], language: Language
) -> list[Restored]:
    result = list(restored)
    openings = passage.openings([mark for _, mark in restored])
    for index, ((word, mark), opens) in enumerate(zip(restored, openings, strict=True)):
        key = word.lower()
        # The punctuator's capital may be for a sentence that it was not allowed to start.
        bound = index > 0 and not opens and passage.fixed is not None and passage.fixed[index - 1] in ("", "-")
        if index and not opens and _is_miscased_unit(word, passage.words[index - 1], language):
            result[index] = Restored(key, mark)
            continue
        ordinary = key in language.written_units or is_lower_case(key) or listed("clinical-terms").get(key) == key
        if bound and ordinary and word == capitalised(key) != key.upper():
            result[index] = Restored(key, mark)
            continue
        if key in language.lists["ambiguous_months"] and not opens and passage.words[index - 1] in _BEFORE_VERBS:
            result[index] = Restored(key, mark)
            continue
        if not language.name or word not in (key, key.upper(), capitalised(key)) or is_lower_case(key):
            continue
        title, parted = restored[index - 1] if index else ("", "")
        if name := acronyms(language).get(key) or listed("drugs").get(key):
            result[index] = Restored(word if opens and name == key else name, mark)
        elif not parted and title.lower() in language.titles:
            result[index] = Restored(capitalised(key), mark)
    return result


def _is_miscased_unit(word: str, before: str, language: Language) -> bool:
    """The punctuator learned from spoken forms, and takes the "mg" of "5 mg" for an acronym."""
    key = word.lower()
    counted = before[-1:].isdigit() or (before in language.number_words and key in language.written_units and key[1:])
    short = key in language.written_units or key in language.lists["short_times"]
    return bool(counted) and short and word not in language.written_units
