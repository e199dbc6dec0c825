"""Joins the learners: those of preambles and closings, of headings, and of every other word."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress, groupby
from pathlib import Path
from typing import NamedTuple

from lattice.base.progress import Progress
from models.draft import storage
from models.draft.transform import checking
from models.draft.transform.alignment import Replacement
from models.draft.transform.classifier import Classifier, Examples
from models.draft.transform.headings import Body, HeadingFinder, count_headings
from models.draft.transform.joint import Aligned, JointModel, Posteriors
from models.draft.transform.lessons import Lesson, Outline, Section, outlines
from models.draft.transform.preambles import Preambles
from models.draft.transform.rules import RuleSet
from models.text.tokens import is_heading, is_mark

METHODS = ("joint", "rules")
FOLDS = 5
_FEW_LESSONS = 20
"""With fewer, the headings that are known already help to outline the new documents. Chosen."""


class Transformed(NamedTuple):
    replacements: list[Replacement]
    body: range
    """The source words that are neither preamble nor closing."""
    doubted: set[int]
    """Where the headings start that are not sure."""


@dataclass
class Transformer:
    method: str = "joint"
    """One of `METHODS`; or, for comparison, the joint model unchecked: `word risk` or `document risk`."""
    joint: JointModel = field(default_factory=JointModel)
    rules: RuleSet = field(default_factory=RuleSet)
    check: Classifier = field(default_factory=Classifier)
    headings: HeadingFinder = field(default_factory=lambda: HeadingFinder(Counter(), Classifier(), Classifier()))
    preambles: Preambles = field(default_factory=Preambles)
    closings: Preambles = field(default_factory=Preambles)
    body_edits: Counter[str] = field(default_factory=Counter)

    def transform(
        self, source: Sequence[str], confidences: Sequence[float], speaker: str | None, body: range
    ) -> Transformed:
        start, stop = body.start, body.stop
        inner, doubted = self._replacements(source[start:stop], confidences[start:stop], speaker)
        nothing: list[Replacement] = [()]
        replacements = nothing * start + inner + nothing * (len(source) - stop)
        return Transformed(replacements, body, {start + at for at in doubted})

    def times_dropped(self, word: str) -> int:
        """Outside headings."""
        return self.body_edits[f"{word}>"] if self.body_edits else self.joint.segment_counts[word, ()]

    def _replacements(
        self, source: Sequence[str], confidences: Sequence[float], speaker: str | None
    ) -> tuple[list[Replacement], list[int]]:
        if not source:
            return [], []
        if self.method == "rules":
            return self.rules.replacements(source, speaker), []
        if self.method == "document risk":
            return self.joint.best_path(source, speaker), []
        posteriors = self.joint.posteriors(source, speaker)
        if self.method == "word risk":
            return [options[0][0] for options in posteriors], []
        sections = self.headings.sections(Body(source, 0, len(source), self.joint.fillers, speaker), posteriors)
        options = checking.within(posteriors, source, self.body_edits)
        result = checking.checked(
            self.check, source, confidences, options, _covered(sections) | _in_headings(source, posteriors)
        )
        for start, stop, headings in sections:
            result[start:stop] = [headings, *[()] * (stop - start - 1)]
        return result, [section.start for section, sure in sections.items() if not sure]

    def extended(self, lessons: Sequence[Lesson], method: str, progress: Progress) -> "Transformer":
        """The joint model's counts are kept whatever the method."""
        if not lessons:
            return replace(self)
        fillers = self.joint.extended([Aligned(*lesson[:3]) for lesson in lessons]).fillers
        outlined = outlines(lessons, fillers, self.headings.listed("first") if len(lessons) < _FEW_LESSONS else ())
        openings, endings = [], []
        for lesson, (start, stop, _) in zip(lessons, outlined, strict=True):
            said = [word not in fillers and not is_mark(word) for word in lesson.source]
            words = list(compress(lesson.source, said))
            openings.append((words, sum(said[:start])))
            endings.append((words[::-1], sum(said[stop:])))
        bodies = [_body_of(lesson, outline) for lesson, outline in zip(lessons, outlined, strict=True)]
        documents = [Aligned(*lesson[:3]) for lesson, _ in bodies]
        edits = self.body_edits.copy()
        for lesson, outline in bodies:
            edits.update(checking.body_edits(lesson, _covered(outline.sections)))
        learned = replace(
            self,
            body_edits=edits,
            method=method,
            joint=self.joint.extended(documents),
            preambles=self.preambles.extended(openings),
            closings=self.closings.extended(endings),
        )
        if method == "rules":
            return replace(learned, rules=self.rules.extended(documents, progress))
        check, headings = self._checks(bodies, fillers, edits, progress)
        return replace(learned, check=check, headings=headings)

    def _checks(
        self, bodies: Sequence[tuple[Lesson, Outline]], fillers: set[str], edits: Counter[str], progress: Progress
    ) -> tuple[Classifier, HeadingFinder]:
        """The checks learn from documents that the counts have not seen, or they would trust the counts blindly."""
        documents = [
            (lesson, outline, Body(lesson.source, 0, outline.stop, fillers, lesson.speaker))
            for lesson, outline in bodies
        ]
        folds = [documents[fold::FOLDS] for fold in range(min(FOLDS, len(documents)))]
        fold_counts: list[Counter[str]] = [Counter() for _ in folds]
        counts = self.headings.counts.copy()
        if counts or any(outline.sections for _, outline in bodies):
            for index, own in enumerate(count_headings(documents, self.headings.listed("heading"))):
                fold_counts[index % FOLDS].update(own)
                counts.update(own)
        changes, marked = Examples(), []
        for number, fold in enumerate(folds):
            others = [Aligned(*lesson[:3]) for other in folds if other is not fold for lesson, _, _ in other]
            joint = self.joint.extended(others) if others else self.joint
            finder = HeadingFinder(_less(counts, fold_counts[number]), self.headings.classifier, self.headings.second)
            for index, (lesson, outline, body) in enumerate(fold):
                progress("Learning the edits", (number + index / len(fold)) / len(folds))
                posteriors = joint.posteriors(lesson.source, lesson.speaker)
                options = checking.within(posteriors, lesson.source, edits)
                checking.add_examples(changes, lesson, options, _covered(outline.sections))
                if finder.counts:
                    # Without its spoken marks, a document also shows where others' headings stand.
                    unmarked = Body(lesson.source, 0, outline.stop, fillers | {".", ","}, None)
                    both = [body, unmarked] if unmarked.words != body.words else [body]
                    marked.append([finder.marked(each, posteriors, outline.sections) for each in both])
        return self.check.extended(changes), self.headings.extended(counts, marked)

    def save(self, parts: Path) -> None:
        stored = {"method": self.method, "headings": self.headings.counts, "body_edits": self.body_edits}
        storage.write_json(parts / "transformer.json", stored)
        self.joint.save(parts)
        self.rules.save(parts)
        self.check.save(parts / "check.npz")
        self.headings.classifier.save(parts / "headings.npz")
        self.headings.second.save(parts / "second-look.npz")
        self.preambles.save(parts, "preambles")
        self.closings.save(parts, "closings")

    @staticmethod
    def load(parts: Path) -> "Transformer":
        stored = storage.read_json(parts / "transformer.json")
        second = parts / "second-look.npz"  # Profiles from before there was one have none.
        return Transformer(
            stored["method"],
            JointModel.load(parts),
            RuleSet.load(parts),
            Classifier.load(parts / "check.npz"),
            HeadingFinder(
                Counter(stored["headings"]),
                Classifier.load(parts / "headings.npz"),
                Classifier.load(second) if second.exists() else Classifier(),
            ),
            Preambles.load(parts, "preambles"),
            Preambles.load(parts, "closings"),
            Counter(stored.get("body_edits")),
        )


def _covered(sections: Iterable[Section]) -> set[int]:
    return {at for section in sections for at in range(section.start, section.stop)}


def _less(counts: Counter[str], part: Counter[str]) -> Counter[str]:
    """As `counts - part`, with a step for each key of the part alone."""
    rest = counts.copy()
    for key, times in part.items():
        rest[key] -= times
        if not rest[key]:
            del rest[key]
    return rest


def _in_headings(source: Sequence[str], posteriors: Posteriors) -> set[int]:
    """The words that the joint model would drop for a heading. If that heading is not made, they must all stay."""
    found: set[int] = set()
    for changed, places in groupby(range(len(source)), key=lambda at: source[at] not in posteriors[at][0][0]):
        run = list(places)
        if changed and any(is_heading(token) for at in run for token in posteriors[at][0][0]):
            found.update(run)
    return found


def _body_of(lesson: Lesson, outline: Outline) -> tuple[Lesson, Outline]:
    start, stop, sections = outline
    body = Lesson(
        lesson.source[start:stop],
        lesson.replacements[start:stop],
        lesson.speaker,
        lesson.confidences[start:stop],
        {at - start for at in lesson.sentence_ends},
    )
    moved = [section._replace(start=section.start - start, stop=section.stop - start) for section in sections]
    return body, Outline(0, stop - start, moved)
