"""A discriminative check on each replacement that the joint model considers."""

import math
from collections.abc import Container, Iterator, Mapping, Sequence

from models.draft.transform.alignment import Replacement
from models.draft.transform.classifier import Classifier, Examples
from models.draft.transform.joint import MIN_COUNT, Posteriors
from models.draft.transform.lessons import Lesson
from models.text.tokens import is_heading, is_word

_MIN_POSTERIOR = 0.01
_PAD = ["", "", ""]


def body_edits(lesson: Lesson, settled: Container[int]) -> Iterator[str]:
    """The edits outside headings. That "h p i" becomes a heading is no ground for dropping any other "h"."""
    for at, (word, tokens) in enumerate(zip(lesson.source, lesson.replacements, strict=True)):
        if at not in settled and tokens != (word,):
            yield _edit(word, tokens)


def within(posteriors: Posteriors, source: Sequence[str], edits: Mapping[str, int]) -> Posteriors:
    return [
        [option for option in options if option[0] == (word,) or edits.get(_edit(word, option[0]), 0) >= MIN_COUNT]
        or [((word,), 1.0)]
        for word, options in zip(source, posteriors, strict=True)
    ]


def _edit(word: str, tokens: Replacement) -> str:
    return f"{word}>{' '.join(tokens)}"


def add_examples(examples: Examples, lesson: Lesson, posteriors: Posteriors, settled: Container[int]) -> None:
    truth = [_first_of_repeats(lesson.source, lesson.replacements, at) for at in range(len(lesson.source))]
    for at, replacement, features, offset in _candidates(lesson.source, lesson.confidences, posteriors, settled):
        examples.add(features, offset, replacement == truth[at])


def checked(
    classifier: Classifier,
    source: Sequence[str],
    confidences: Sequence[float],
    posteriors: Posteriors,
    settled: Container[int],
) -> list[Replacement]:
    """Each word's replacement, or the word itself where none is more likely right than wrong."""
    changes, examples = [], Examples()
    for at, replacement, features, offset in _candidates(source, confidences, posteriors, settled):
        changes.append((at, replacement))
        examples.add(features, offset)
    result: list[Replacement] = [(word,) for word in source]
    for score, (at, replacement) in sorted(zip(classifier.log_odds(examples), changes, strict=True)):
        if score > 0:
            result[at] = replacement
    return result


def _first_of_repeats(source: Sequence[str], replacements: Sequence[Replacement], at: int) -> Replacement:
    """Of a word said twice and written once, it is always the first that counts as left out."""
    if source[at + 1 : at + 2] == [source[at]] and not replacements[at + 1]:
        return ()
    if at and source[at - 1] == source[at] and not replacements[at]:
        return replacements[at - 1]
    return replacements[at]


def _kind(word: str, replacement: Replacement) -> str:
    if replacement == (word,):
        return "same"
    if word not in replacement:
        return "other" if replacement else "none"
    return " ".join("same" if token == word else "word" if is_word(token) else token for token in replacement)


def _candidates(
    source: Sequence[str], confidences: Sequence[float], posteriors: Posteriors, settled: Container[int]
) -> Iterator[tuple[int, Replacement, list[str], float]]:
    words = [*source, *_PAD]
    best = [_kind(word, options[0][0]) for word, options in zip(source, posteriors, strict=True)] + _PAD
    last_item = -1000
    for at, word in enumerate(source):
        last_item = at - 1 if "<item" in best[at - 1] else last_item
        if at in settled or (len(posteriors[at]) == 1 and best[at] == "same" and word != words[at + 1]):
            continue
        before, after = words[at - 1], words[at + 1]
        again = word == after, word == before, words[at : at + 2] == words[at + 2 : at + 4]
        repeats = "".join(str(int(flag)) for flag in (*again, [before, word] == words[at + 1 : at + 3]))
        options = {tokens: p for tokens, p in posteriors[at] if p >= _MIN_POSTERIOR and tokens != (word,)}
        if word == after:
            options.setdefault((), _MIN_POSTERIOR)
        for tokens, posterior in options.items():
            if word not in tokens and any(map(is_heading, tokens)):
                continue
            odds = math.log(posterior / max(1 - posterior, 1e-4))
            kind, edit, step = _kind(word, tokens), _edit(word, tokens), round(odds)
            sure = round(5 * confidences[at])
            features = [kind, edit, f"{kind} {step}", f"{edit} {step // 2}", f"{kind} {sure}", f"{edit} {sure // 2}"]
            features += [f"{edit} {before}", f"{edit} {after}", f"{edit} {before} {after}"]
            features += [
                f"{edit} {words[at - 2]} {before}",
                f"{edit} {after} {words[at + 2]}",
                f"{edit} {words[at + 2]}",
            ]
            features += [f"{kind} {before}", f"{kind} {after}", f"{kind} {words[at + 2]}", f"{kind} {words[at - 2]}"]
            features += [f"{kind} {repeats}", f"{edit} {repeats}", f"{kind} {best[at - 1]} {best[at + 1]}"]
            features += [f"{edit} {best[at - 1]}", f"{edit} {best[at + 1]}", f"{edit} {(at - last_item).bit_length()}"]
            features += [f"{kind} {at - 1 in settled} {at + 1 in settled}"]
            yield at, tokens, features, 0.7 * odds
