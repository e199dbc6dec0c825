"""What differs between offices."""

from collections.abc import Iterable
from typing import Any

from models.text.language import Language


class HouseStyle:
    @staticmethod
    def learn(texts: Iterable[str], language: Language, base: "HouseStyle | None" = None) -> "HouseStyle":
        return base or HouseStyle()

    def merged(self, other: "HouseStyle") -> "HouseStyle":
        return self

    def to_json(self) -> dict[str, Any]:
        return {"version": 1, "counts": {}, "forms": {}}

    @staticmethod
    def from_json(stored: object) -> "HouseStyle":
        return HouseStyle()
