"""Finds where a guessed mark decides what a negation or a result is about."""

from collections.abc import Iterator, Sequence

from models.draft.check.context import Context
from models.draft.results import EITHER, sides_of_results
from models.text.clinical import is_clinical, listed
from models.text.drafted import Drafted
from models.text.words import bare, capitalised, ends_sentence, split_marks

_FORWARD = ("no", "not", "without", "denies", "denied", "never")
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
        elif last is None and stops and _is_bare_finding(words, stops[0] + 1, items[-1], context):
            yield stops[0], stops[0] + 1, _text(_run_on(words[stops[0] : stops[0] + 2])), None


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


def _is_bare_finding(words: Sequence[Drafted], first: int, last: int, context: Context) -> bool:
    """Whether a sentence only names something, as "Edema." does, and so would assert it."""
    end = next((at for at in range(first, last + 1) if ends_sentence(words[at].text)), None)
    keys = [bare(word.text) for word in words[first : (end or 0) + 1] if word.text]
    keys = [key for key in keys if key not in ("seen", "identified", "appreciated")]
    endings = tuple(context.language.lists["adjective_endings"] - {"ing"})
    if not keys or keys[-1].endswith(endings) or not all(key == "and" or context.is_content(key) for key in keys):
        return False
    if any(word.text.endswith(",") for word in words[first : first + 2]):
        return all(map(str.isalpha, keys))
    return len(keys) == 1 or (is_clinical(keys[-1]) and len([key for key in keys if key != "and"]) <= _LONGEST_ITEM)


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
