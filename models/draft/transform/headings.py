"""Finds the phrases that announce a section, including ones never seen."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import chain, pairwise
from typing import NamedTuple

from models.draft.transform import second_look
from models.draft.transform.classifier import Classifier, Examples
from models.draft.transform.heading_names import HeadingNames, contexts, name_counts
from models.draft.transform.joint import Posteriors
from models.draft.transform.lessons import Lesson, Outline, Section
from models.draft.transform.second_look import HOPELESS, Scored, best_apart
from models.text.tokens import is_heading, is_word

MAX_WORDS = 7
_THRESHOLD = -1.35
_SURE = 0.0
_ENDING_SHARE = 0.2
_PAD = 3
_FOLDS = 3
_FIRST_PACE, _SECOND_PACE = 0.5, 0.6
_TYPICAL_SHARE = 0.06
"""Chosen: the share of a word's uses that are in headings, from which it is typical of them."""
_COMMON_WORD_USES = 60
"""Chosen. A word that was seen more often, and never at that end of a heading, is taken not to stand there."""


class Body:
    """The words of a document between preamble and closing, less its fillers, padded with empty words."""

    def __init__(
        self, source: Sequence[str], start: int, stop: int, fillers: Collection[str], speaker: str | None
    ) -> None:
        self.speaker = speaker
        kept = [at for at in range(start, stop) if source[at] not in fillers]
        self.positions = [-1] * _PAD + kept + [len(source)] * _PAD
        self.words = [""] * _PAD + [source[at] for at in kept] + [""] * _PAD

    def span(self, section: Section) -> tuple[int, int]:
        return bisect_left(self.positions, section.start), bisect_left(self.positions, section.stop)


def count_headings(documents: Sequence[tuple[Lesson, Outline, Body]], phrases: Collection[str]) -> list[Counter[str]]:
    """For each document, the counts that `HeadingFinder` reads. `phrases` announced headings in earlier training."""
    result = []
    for lesson, outline, body in documents:
        counts: Counter[str] = Counter()
        previous = ""
        cues = [" ".join(body.words[slice(*body.span(section))]) for section in outline.sections]
        for index, (section, phrase) in enumerate(zip(outline.sections, cues, strict=True)):
            start, stop = body.span(section)
            counts.update([f"heading|{phrase}", f"first|{body.words[start]}", f"last|{body.words[stop - 1]}"])
            counts.update(f"inside|{word}" for word in body.words[start:stop])
            around = contexts(cues, index, previous, body.words[stop], lesson.speaker)
            counts.update(name_counts(phrase, section.headings, around))
            previous = section.headings[-1]
        result.append(counts)
    known = {*phrases, *(key.split("|")[1] for counts in result for key in counts if key.startswith("heading|"))}
    beginnings = {phrase.split()[0] for phrase in known}
    for (lesson, outline, body), counts in zip(documents, result, strict=True):
        words = body.words
        edges = {edge - 1 for section in outline.sections for edge in body.span(section)}
        spoken = [at for at, word in enumerate(words) if word and is_word(word)]
        for at, following in pairwise(spoken):
            word, pair = words[at], f"{words[at]} {words[following]}"
            counts.update((f"seen|{word}", f"pair|{pair}"))
            if at in edges or any(p in lesson.sentence_ends for p in body.positions[at:following]):
                counts.update((f"ends|{word}", f"starts|{words[following]}", f"split|{pair}"))
            if word in beginnings:
                longer = (" ".join(words[at:stop]) for stop in range(at + 1, at + MAX_WORDS + 1))
                counts.update(f"said|{phrase}" for phrase in longer if phrase in known)
    return result


@lru_cache(maxsize=1 << 16)
def _coarse_rate(some: int, every: int) -> str:
    """A share and how much evidence it rests on, in coarse steps."""
    if not every:
        return "?"
    odds = math.log((some + 0.2) / (max(every - some, 0) + 0.5))
    return f"{round(odds)}{'' if some else '-'}{'' if every > 3 else '?'}"


class Marked(NamedTuple):
    """A document's possible headings, and which of them were."""

    words: list[str]
    candidates: list[tuple[int, int, str]]
    examples: Examples
    true: set[tuple[int, int]]


def _scored(marked: Marked, classifier: Classifier) -> list[Scored]:
    scores = zip(marked.candidates, classifier.log_odds(marked.examples), strict=True)
    return [Scored(*candidate, score) for candidate, score in scores if score > HOPELESS]


class HeadingFinder:
    def __init__(self, counts: Counter[str], classifier: Classifier, second: Classifier) -> None:
        self.counts, self.classifier, self.second = counts, classifier, second

    def listed(self, kind: str) -> set[str]:
        return {key.split("|")[1] for key in self.counts if key.startswith(f"{kind}|")}

    def marked(self, body: Body, posteriors: Posteriors, sections: Sequence[Section]) -> Marked:
        marked = Marked(body.words, [], Examples(), {body.span(section) for section in sections})
        for span, features, offset in self._candidates(body, posteriors):
            marked.candidates.append((*span, features[0]))
            marked.examples.add(features, offset, span in marked.true)
        return marked

    def extended(self, counts: Counter[str], documents: Sequence[Sequence[Marked]]) -> "HeadingFinder":
        """The second look learns from scores that the first gave to documents that it had not seen."""
        again = Examples()
        for fold in range(min(_FOLDS, len(documents))):
            others = [each.examples for index, own in enumerate(documents) if index % _FOLDS != fold for each in own]
            first = self.classifier.extended(Examples.joined(others), _FIRST_PACE)
            for marked in chain.from_iterable(documents[fold::_FOLDS]):
                scored = _scored(marked, first)
                for each, features in zip(scored, second_look.features(marked.words, scored), strict=True):
                    again.add(features, each.score, each[:2] in marked.true)
        first = self.classifier.extended(
            Examples.joined([each.examples for own in documents for each in own]), _FIRST_PACE
        )
        return HeadingFinder(counts, first, self.second.extended(again, _SECOND_PACE))

    def sections(self, body: Body, posteriors: Posteriors) -> dict[Section, bool]:
        """In order, each with whether it is sure."""
        if not self.counts:
            return {}
        scored, again = _scored(self.marked(body, posteriors, ()), self.classifier), Examples()
        for each, features in zip(scored, second_look.features(body.words, scored), strict=True):
            again.add(features, each.score)
        scores = self.second.log_odds(again)
        chosen = best_apart([each._replace(score=s) for each, s in zip(scored, scores, strict=True)], _THRESHOLD)
        sections: dict[Section, bool] = {}
        written: set[str] = set()
        name, cues = "", [" ".join(body.words[each.start : each.stop]) for each in chosen]
        for index, (start, stop, _, score) in enumerate(chosen):
            around = contexts(cues, index, name, body.words[stop], body.speaker)
            *implied, name = self.names.likeliest(cues[index], around)
            headings = (*(token for token in implied if token not in written), name)
            written.update(headings)
            sections[Section(body.positions[start], body.positions[stop - 1] + 1, headings)] = score > _SURE
        return sections

    def often_ends(self, word: str) -> bool:
        """Whether the word is a usual end of a sentence."""
        return self.counts[f"ends|{word}"] >= max(2, _ENDING_SHARE * self.counts[f"seen|{word}"])

    @cached_property
    def names(self) -> HeadingNames:
        return HeadingNames(self.counts)

    def _rate(self, part: str, whole: str) -> str:
        return _coarse_rate(self.counts.get(part, 0), self.counts.get(whole, 0))

    def _spans(self, words: list[str]) -> Iterator[tuple[int, int, str]]:
        """Known phrases, and runs of words that are common in headings, with at most one other word."""
        get = self.counts.get
        inside = [get(f"inside|{word}", 0) for word in words]
        seen = [get(f"seen|{word}", 0) for word in words]
        for start, word in enumerate(words):
            if not word or not is_word(word) or (seen[start] > _COMMON_WORD_USES and not get(f"first|{word}")):
                continue
            strange, typical = 0, False
            for stop in range(start + 1, start + MAX_WORDS + 1):
                last = words[stop - 1]
                strange += not inside[stop - 1]
                if strange > 1 or not last or not is_word(last):
                    break
                typical = typical or inside[stop - 1] > _TYPICAL_SHARE * seen[stop - 1]
                phrase = " ".join(words[start:stop])
                may_end = typical and (seen[stop - 1] <= _COMMON_WORD_USES or get(f"last|{last}"))
                if get(f"heading|{phrase}") or may_end:
                    yield start, stop, phrase

    def _candidates(self, body: Body, posteriors: Posteriors) -> Iterator[tuple[tuple[int, int], list[str], float]]:
        words, get, rate = body.words, self.counts.get, self._rate
        spans = list(self._spans(words))
        known = [span for span in spans if get(f"heading|{span[2]}")]
        likely = [span for span in known if 2 * get(f"heading|{span[2]}", 0) > get(f"said|{span[2]}", 0)]
        likely_starts = [start for start, _, _ in likely]
        possible = [span for span in known if 7 * get(f"heading|{span[2]}", 0) > get(f"said|{span[2]}", 0)]
        possible_starts = [start for start, _, _ in possible]
        covering: dict[int, list[tuple[int, int, str]]] = {}
        for span in known:
            for at in range(span[0], span[1]):
                covering.setdefault(at, []).append(span)
        replaced = {
            at: sum(p for tokens, p in posteriors[body.positions[at]] if all(map(is_heading, tokens)))
            for at in {at for start, stop, _ in spans for at in range(start - 1, stop + 1) if words[at]}
        }
        marks_spoken = min(3, 60 * words.count(".") // len(words))
        for start, stop, phrase in spans:
            before, after, first, last = words[start - 1], words[stop], words[start], words[stop - 1]
            headed, said = get(f"heading|{phrase}", 0), get(f"said|{phrase}", 0)
            own = rate(f"heading|{phrase}", f"said|{phrase}") if headed else "new"
            kind = "new" if not headed else "usual" if 2 * headed > said else "rare"
            ends = rate(f"ends|{before}", f"seen|{before}") if is_word(before) and before else before
            starts = rate(f"starts|{after}", f"seen|{after}") if is_word(after) and after else after
            left = rate(f"split|{before} {first}", f"pair|{before} {first}")
            right = rate(f"split|{last} {after}", f"pair|{last} {after}")
            index = bisect_left(likely_starts, start)
            earlier = next((span for span in likely[max(0, index - 4) : index][::-1] if span[1] <= start), (0, 0, ""))
            later = next((span for span in likely[index : index + 8] if span[0] >= stop), (len(words), 0, ""))
            since, until = (start - earlier[1]).bit_length(), (later[0] - stop).bit_length()
            rivals = [s for s in covering.get(start, []) + covering.get(stop - 1, []) if s[0] < start or s[1] > stop]
            rival = max(rivals, key=lambda span: span[1] - span[0], default=None)
            outer = rate(f"heading|{rival[2]}", f"said|{rival[2]}") if rival else ""
            shares = [replaced[at] for at in range(start, stop)]
            joint = f"{round(4 * min(shares))} {round(4 * max(shares))}"
            around = f"{round(2 * replaced.get(start - 1, 0))} {round(2 * replaced.get(stop, 0))}"
            weakest = min(words[start:stop], key=lambda w: get(f"inside|{w}", 0) / (get(f"seen|{w}", 0) + 3))
            parts = (
                f"{start in likely_starts[index : index + 1]} {any(s[1] == stop for s in covering.get(stop - 1, []))}"
            )
            features = [kind, own, phrase, f"{kind} {stop - start}", first, last, f"{kind} {first}", f"{kind} {last}"]
            features += [before, after, f"{words[start - 2]} {before}", f"{after} {words[stop + 1]}", words[stop + 1]]
            features += [f"{before} {first}", f"{last} {after}", f"{phrase}|{after}", f"{before}|{phrase}"]
            features += [ends, starts, left, right, f"{kind} {ends}", f"{kind} {starts}", f"{kind} {left} {right}"]
            features += [f"{marks_spoken} {is_word(before)}", before[-2:], after[-2:], outer, f"{kind} {parts}"]
            features += [f"{earlier[2]}|{phrase}", f"{phrase}|{later[2]}", f"{kind} {since}", f"{kind} {until}"]
            features += [f"{since // 2} {until // 2}", f"{kind} {joint}", f"{joint} {around}", earlier[2]]
            features += [f"{kind} {rate(f'first|{first}', f'seen|{first}')}", f"{last} {since // 2}"]
            features += [f"{kind} {rate(f'last|{last}', f'seen|{last}')}", f"{phrase} {since // 2}"]
            features += [f"{kind} {rate(f'inside|{weakest}', f'seen|{weakest}')}"]
            features += [rate(f"starts|{first}", f"seen|{first}"), rate(f"ends|{last}", f"seen|{last}")]
            features += [rate(f"inside|{before}", f"seen|{before}"), rate(f"inside|{after}", f"seen|{after}")]
            near = bisect_left(possible_starts, start)
            back = next((span[2] for span in possible[max(0, near - 4) : near][::-1] if span[1] <= start), "")
            ahead = next((span[2] for span in possible[near : near + 8] if span[0] >= stop), "")
            crowd = [
                len(set(possible_starts[bisect_left(possible_starts, a) : bisect_left(possible_starts, b)]))
                for a, b in ((start - 40, start), (stop, stop + 40))
            ]
            features += [
                f"{back}|{phrase}",
                f"{phrase}|{ahead}",
                f"{kind} {back}",
                f"{kind} {ahead}",
                f"{kind} {crowd}",
            ]
            features += [f"{phrase} {min(sum(crowd), 6) // 2}", f"{kind} {after}", f"{kind} {before}", words[start - 2]]
            features += [f"{ends} {starts}", f"{kind} {min(3, 4 * len(likely) * 20 // len(words))} {sum(crowd) // 2}"]
            features += [f"{body.speaker} {phrase}", f"{body.speaker} {is_word(before)} {is_word(after)}"]
            offset = 0.5 * math.log((headed - 0.99) / (max(said - headed, 0) + 0.5)) if headed else -4.0
            yield (start, stop), features, offset
