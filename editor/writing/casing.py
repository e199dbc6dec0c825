"""Carries the case of what was written over to what takes its place."""

from models.text.words import capitalised


def in_case_of(model: str, text: str) -> str:
    """`text` in capitals or with a first capital, if `model` is. A first word such as "pH" keeps its own case."""
    letters = [letter for letter in model if letter.isalpha()]
    if len(letters) > 1 and model.isupper():
        return text.upper()
    if letters and letters[0].isupper() and text.partition(" ")[0].islower():
        return capitalised(text)
    return text
