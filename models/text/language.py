"""A language's rules for saying and writing things."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Language:
    name: str

    @staticmethod
    def named(name: str) -> "Language":
        return Language(name)

    @staticmethod
    def none() -> "Language":
        return Language("")

    @staticmethod
    def guess(words: Iterable[str]) -> "Language":
        return Language("en" if {"the", "and", "of"} & set(words) else "")
