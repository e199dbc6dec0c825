"""Everything learned about one kind of document, and drafting with it."""

import os
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from lattice.progress import Progress, no_progress
from models.draft import storage
from models.draft.stream import Drafted, Heard
from models.text.formatter import format_tokens
from models.text.language import Language
from models.text.tokens import PARAGRAPH
from models.text.words import capitalised


@dataclass
class Profile:
    name: str
    language: Language

    @staticmethod
    def load(name_or_folder: str | os.PathLike[str]) -> "Profile":
        folder = storage.find_folder(name_or_folder)
        settings = storage.read_json(storage.verified_parts(folder) / "settings.json")
        return Profile(folder.resolve().name, Language.named(settings["language"]))

    def save(self, folder: str | os.PathLike[str]) -> None:
        settings = {"language": self.language.name}
        storage.replace_parts(Path(folder), lambda parts: storage.write_json(parts / "settings.json", settings))

    def draft(
        self,
        heard: Sequence[Heard],
        *,
        speaker: str | None = None,
        breaks: Collection[int] = (),
        progress: Progress = no_progress,
    ) -> list[Drafted]:
        starts = sorted({0, *breaks, len(heard)})
        drafted: list[Drafted] = []
        for start, stop in zip(starts, starts[1:], strict=False):
            words = [capitalised(heard[start].word), *(word.word for word in heard[start + 1 : stop]), "."]
            drafted += [Drafted("\n", start, start)] if start else []
            for word in format_tokens([w for w in words if w != PARAGRAPH], self.language):
                drafted.append(word._replace(start=start + word.start, stop=min(start + word.stop, stop)))
        return drafted

    def write_phrase(self, words: Sequence[str]) -> list[Drafted]:
        return format_tokens(words, self.language)
