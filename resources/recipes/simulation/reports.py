"""Makes up medical reports from phrases of our own and the sentences of public clinical notes."""

import json
import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from random import Random
from typing import Any, NamedTuple

from models.text.words import capitalised

_SLOT = re.compile(r"\{([^{}]*)\}")
_EXAMINATIONS = ("PHYSICAL EXAMINATION", "OBJECTIVE")

Sentences = dict[str, list[str]]
"""By the heading or the label that they stood under."""


class Part(NamedTuple):
    heading: str
    """May be empty."""
    cue: str
    """What is said for the heading. Empty where it is only implied."""
    lines: list[str]
    listed: bool = False


@cache
def phrases() -> dict[str, Any]:
    return dict(json.loads((files("resources") / "profiles/medical-phrases.json").read_text(encoding="utf-8")))


def sentences_of(notes: Sequence[str]) -> Sentences:
    found: Sentences = defaultdict(list)
    for note in notes:
        section = ""
        for line in filter(None, (line.strip("•- \t") for line in note.splitlines())):
            label, colon, rest = line.partition(": ")
            if line.isupper():
                section = line.rstrip(":")
            elif colon and "EXAM" in section:
                found[label].append(rest)
            elif (text := rest if colon else line).endswith(".") and ":" not in text:
                found[section].append(text)
    return found


class ReportWriter:
    def __init__(self, random: Random, sentences: Sentences) -> None:
        self._random, self._sentences = random, sentences
        he, his, him = random.choice([("he", "his", "him"), ("she", "her", "her")])
        self._pronouns = {"he": he, "his": his, "him": him}

    def report(self) -> list[Part]:
        chance = self._random.random
        parts = [Part("", "", [self._line(phrases()["openers"], [])])] if chance() < 0.2 else []
        for heading in self._random.choice(phrases()["reports"]):
            if chance() < 0.15:
                continue
            part = self._part(heading, phrases()["sections"][heading])
            if heading in _EXAMINATIONS and chance() < 0.75:
                systems = [self._part(*system) for system in phrases()["systems"].items() if chance() < 0.55]
                implied = heading == _EXAMINATIONS[0] and systems and systems[0].heading == "VITAL SIGNS"
                parts += [Part(heading, "" if implied and chance() < 0.5 else part.cue, []), *systems]
            elif heading == "LABORATORY DATA" and chance() < 0.5:
                parts.append(part._replace(cue=""))
            elif not parts and heading == "SUBJECTIVE" and chance() < 0.5:
                parts.append(part._replace(heading="", cue=""))
            else:
                parts.append(part)
        if chance() < 0.2:
            parts.append(Part("", "", [self._line(["{action}."], self._sentences.get("PLAN", []))]))
        return parts

    def filled(self, template: str) -> str:
        return _SLOT.sub(lambda slot: self._slot(slot[1]), template)

    def _part(self, heading: str, section: dict[str, Any]) -> Part:
        cue, listed = self._random.choice(section["cues"]), self._random.random() < section["listed"]
        real = [line for name in section["notes"] for line in self._sentences.get(name, ())]
        # A typist would make a heading of "lungs are", where the notes have both.
        real = [line for line in real if line.split()[0].upper() not in phrases()["systems"]]
        if listed:
            lines = [self._line(section["text"], []) for _ in range(self._random.randint(2, 8))]
        else:
            lines = [self._line(section["text"], real) for _ in range(self._random.choice([1, 1, 2]))]
        return Part(heading, cue, list(dict.fromkeys(lines)), listed)

    def _line(self, templates: Sequence[str], real: Sequence[str]) -> str:
        if real and self._random.random() < 0.55:
            return self._random.choice(real)
        text = self.filled(self._random.choice(templates)).replace("..", ".")
        return capitalised(re.sub(r"(?<=\w\w\. )[a-z](?!\.)", lambda letter: letter[0].upper(), text))

    def _slot(self, name: str) -> str:
        random = self._random
        if bounds := re.fullmatch(r"(\d+)-(\d+)", name):
            return str(random.randint(int(bounds[1]), int(bounds[2])))
        if "/" in name:
            choice = random.choice(name.split("/"))
            return self._pronouns.get(choice.lower(), choice)
        if name == "digits":
            digits = "zero one two three four five six seven eight nine".split()  # noqa: SIM905
            return " ".join(random.choices(digits, k=random.randint(4, 9)))
        if name.lower() == "name":
            # Made-up names are never the same twice, so none of them can be learned.
            names = ["".join(random.choice("bdklmrstv") + random.choice("aeiou") for _ in range(3)) for _ in range(2)]
            return names[0].title() if name == "Name" else " ".join(names[: 1 + (random.random() < 0.15)])
        return self._pronouns.get(name.lower()) or self.filled(random.choice(phrases()["slots"][name]))


def report_text(parts: Sequence[Part]) -> str:
    paragraphs = []
    for heading, _, lines, listed in parts:
        body = "".join(f"\n{n}. {line}" for n, line in enumerate(lines, 1)) if listed else " " + " ".join(lines)
        paragraphs.append(f"{heading}{':' if heading else ''}{body}".strip())
    return "\n\n".join(paragraphs) + "\n"
