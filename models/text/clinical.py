"""The listed names of drugs and words of medicine."""

from functools import cache
from importlib.resources import files

from models.text.words import fold


@cache
def listed(name: str) -> dict[str, str]:
    """`drugs` or `clinical-terms`, as they are written, by their folded form."""
    lines = (files("resources") / "language" / "en" / f"{name}.txt").read_text(encoding="utf-8").splitlines()
    return {fold(line): line for line in lines if not line.startswith("#")}


def is_drug(folded: str) -> bool:
    return folded in listed("drugs")


def is_clinical(folded: str) -> bool:
    return is_drug(folded) or folded in listed("clinical-terms")
