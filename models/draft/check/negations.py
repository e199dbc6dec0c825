"""Finds where a guessed mark decides what a negation or a result is about."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile

from models.draft.check.context import Context
from models.draft.results import EITHER, is_amount, is_sign, sides_of_results
from models.text.clinical import is_clinical, is_drug, listed
from models.text.drafted import Drafted
from models.text.words import bare, capitalised, ends_sentence, split_marks

_FORWARD = ("no", "not", "without", "denies", "denied", "never")
_BACKWARD = ("not", "absent", "denied", "excluded", "ruled")
_LONGEST_LIST = 20
_LONGEST_ITEM = 3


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
        lowered = _lowered(following)
        if key == "no" and index and _is_answer(context, word.start) and earlier.text.strip() and not earlier.tags:
            subject = split_marks(earlier.text)[1]
            yield (
                index - 1,
                index + 1,
                f"{subject}. No {lowered}" if parted else f"{subject}, no. {capitalised(following)}",
            )
        elif parted:
            yield index, index + 1, f"{split_marks(word.text)[1]} {lowered}"


def parted_lists(words: Sequence[Drafted], context: Context) -> Iterator[tuple[int, int, str, list[Drafted] | None]]:
    """The same for a guessed stop among what is denied. Before an "or" the list runs on, and is mended."""
    for index, word in enumerate(words):
        if not _denies(word, context) or split_marks(word.text)[2]:
            continue
        items = _listed_after(words, index, context)
        last = next((at for at in items if bare(words[at].text) in ("or", "nor")), None)
        stops = [at for at in items[:-1] if words[at].text.endswith(".") and words[at].text.count(".") == 1]
        if last is not None and (stops := [at for at in stops if at < last]):
            span = words[stops[0] : stops[-1] + 2]
            yield stops[0], stops[-1] + 1, _text(span), _run_on(span)
        elif last is None and stops and _may_be_denied(words, stops[0] + 1, context):
            yield stops[0], stops[0] + 1, _text(_run_on(words[stops[0] : stops[0] + 2])), None


def parted_subjects(words: Sequence[Drafted], context: Context) -> Iterator[tuple[int, int, str]]:
    """The same for what is denied afterwards: "Fracture. Dislocation is not seen" asserts the fracture."""
    for index, word in enumerate(words[:-1]):
        if not word.text.endswith(".") or not words[index + 1].text.strip() or words[index + 1].tags:
            continue
        keys = _sentence(words, index + 1)
        subject = list(takewhile(lambda key: _is_name(key, context) and key not in _BACKWARD, keys))
        rest = [key for key in keys[len(subject) :] if not context.is_in(key, "verbs")]
        if 0 < len(subject) <= _LONGEST_ITEM and rest and rest[0] in _BACKWARD and _is_bare(words, index, context):
            yield index, index + 1, _text(_run_on(words[index : index + 2]))


def parted_signs(words: Sequence[Drafted], context: Context) -> Iterator[tuple[int, int, str]]:
    """The same for a "negative" that may be either a result or the sign of the number after it."""
    for index, (word, later) in enumerate(pairwise(words)):
        if not context.is_in(bare(word.text), "results") or later.start != word.stop or not later.text.strip():
            continue
        keys, counted = context.keys, context.after(later.stop, 1)[0]
        if not is_amount(keys, later.start, context.language) or is_sign(keys, word.start, context.language):
            continue
        if context.is_content(counted) and not context.is_plural(counted) and "+" not in later.text:
            (_, result, mark), number = split_marks(word.text), split_marks(later.text)[1]
            yield index, index + 1, f"{result}{'' if mark else ','} {_lowered(number)}"


def parted_results(words: Sequence[Drafted], context: Context) -> Iterator[tuple[int, int, str]]:
    """The same for a guessed mark beside a result that has a test on either side: "strep negative culture sent"."""
    keys = context.keys
    headed = {at for word in words if word.tags for at in range(word.start, word.stop)}
    places = [at for at in range(len(keys)) if not context.is_idle(at)]
    apart = headed | context.obeyed
    parted = {k - back for k, at in enumerate(places) if at in apart for back in (0, 1)}
    sides = sides_of_results([keys[at] for at in places], parted, context.language)
    doubtful = {places[k] for k, side in sides.items() if side == EITHER}
    written = [index for index, word in enumerate(words) if word.text.strip()]
    for before, index, after in zip(written, written[1:], written[2:], strict=False):
        if words[index].start in doubtful and bare(words[index].text) == keys[words[index].start]:
            test, result, other_test = (split_marks(words[at].text) for at in (before, index, after))
            if test[2] not in ("", ":"):
                yield before, after, f"{test[1]} {result[1].lower()}, {_lowered(other_test[1])}"
            elif result[2] and not test[2]:
                yield before, after, f"{test[1]}, {result[1]} {_lowered(other_test[1])}"


def _denies(word: Drafted, context: Context) -> bool:
    """Whether it ends a negation that a list may follow: "no", "free of", "doesn't have"."""
    key = bare(word.text)
    if key not in ("for", "of", "have"):
        return key in _FORWARD or key == "neither"
    before = context.before(word.start, 1)[0]
    return before in ("negative", "free", "absence", "clear", "not") or before.endswith("n't")


def _listed_after(words: Sequence[Drafted], index: int, context: Context) -> list[int]:
    """The written words that follow, until a dictated mark or a word that begins something else."""
    items, parted = list[int](), False
    for at in range(index + 1, min(index + 1 + _LONGEST_LIST, len(words))):
        word, key = words[at], bare(words[at].text)
        if word.text == "\n" or word.tags or (not word.text and word.start in context.obeyed):
            break
        opens = bool(items) and ends_sentence(words[items[-1]].text)
        if (
            key in _FORWARD
            or context.is_in(key, "verbs", "results")
            or (opens and not context.is_content(key) and key != "or")
        ):
            break
        parted = parted or opens
        if parted and (key[:1].isdigit() or (context.is_in(key, "prepositions") and key != "of")):
            break
        items += [at] * bool(word.text)
    return items


def _sentence(words: Sequence[Drafted], first: int) -> list[str]:
    keys = []
    for word in takewhile(lambda word: word.text != "\n", words[first : first + _LONGEST_LIST]):
        keys += [bare(word.text)] * bool(word.text)
        if ends_sentence(word.text):
            break
    return keys


def _is_name(key: str, context: Context) -> bool:
    """Whether it can be part of what a finding is called."""
    stated = context.is_in(key, "existential", "results", "serial_results", "subjects")
    return key == "and" or (context.is_content(key) and not key[:1].isdigit() and not stated)


def _may_be_denied(words: Sequence[Drafted], first: int, context: Context) -> bool:
    """Whether a sentence says no more than that something is there, or where: "Edema.", "Lesions noted."

    One that says how something is, as "Lungs are clear" does, stands by itself.
    """
    keys = _sentence(words, first)
    name = list(takewhile(lambda key: _is_name(key, context), keys))
    rest = [key for key in keys[len(name) :] if not context.is_in(key, "verbs") and not key.endswith("ly")]
    if not name or context.is_in(name[-1], "readings") or is_drug(name[-1]):
        return len(keys) == 1
    if rest and context.is_in(rest[0], "existential"):
        return True
    # Any participle may only say that it was found, as "documented" does.
    told = rest[:1] or name[1:][-1:]
    if told and told[0].endswith("ed") and len(name) <= _LONGEST_ITEM and not context.is_in(name[0], "headings"):
        return True
    endings = tuple(context.language.lists["adjective_endings"] - {"ing"})
    if name[-1].endswith(endings) and not is_clinical(name[-1]):
        return False
    if rest and (not context.is_in(keys[len(name)], "prepositions") or context.is_in(name[0], "instructions")):
        return False
    listing = any(word.text.endswith(",") for word in words[first : first + 2])
    short = len([key for key in name if key != "and"]) <= _LONGEST_ITEM
    return listing or (short and not (len(name) > 1 and _describes_a_part(name, context)))


def _describes_a_part(name: Sequence[str], context: Context) -> bool:
    """As "lungs clear" does, and "chest pain" does not."""
    return context.is_in(name[0], "headings") and not (context.is_in(name[1], "compounds") or is_clinical(name[-1]))


def _is_bare(words: Sequence[Drafted], last: int, context: Context) -> bool:
    """Whether the sentence that ends here only names something."""
    for at in range(last, max(-1, last - _LONGEST_ITEM), -1):
        if not _is_name(bare(words[at].text), context) or words[at].tags:
            return False
        if not at or words[at - 1].tags or not words[at - 1].text.strip() or ends_sentence(words[at - 1].text):
            return True
    return False


def _run_on(span: Sequence[Drafted]) -> list[Drafted]:
    """With commas for the stops among them."""
    words, opens = list(span), False
    for index, word in enumerate(span):
        if word.text:
            text = _lowered(word.text) if opens else word.text
            opens = index + 1 < len(span) and text.endswith(".") and text.count(".") == 1
            words[index] = word._replace(text=text[:-1] + "," if opens else text)
    return words


def _text(span: Sequence[Drafted]) -> str:
    return split_marks(" ".join(word.text for word in span if word.text))[1]


def _lowered(text: str) -> str:
    named = listed("drugs").get(bare(text), "").istitle() or len(bare(text)) == 1
    return text.lower() if text.istitle() and not named else text


def _is_answer(context: Context, at: int) -> bool:
    """In "smoking no alcohol yes", each answer follows its question."""
    before, after = context.before(at, 4), context.after(at + 1, 5)
    if not context.is_content(before[0]):
        return False
    closing = any(after[k] == "no" and not after[k + 1] for k in range(1, 4))
    return closing or "yes" in before[1:] or "yes" in after[1:4]
