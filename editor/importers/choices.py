"""What a source leaves to the user: its code page, and its format where none claims it."""

from contextlib import suppress

from editor.importers.content import unpacked
from editor.importers.detection import is_recording
from editor.importers.formats import format_of
from editor.importers.sample import Sample
from lattice.base.errors import RedraftError
from lattice.base.textfile import code_page_of


def needs_a_choice(sample: Sample) -> bool:
    """Of any other fault, reading it will tell."""
    path = sample.path
    with suppress(RedraftError):
        if not path.is_file() or is_recording(path) or sample.is_document or "\0" in (sample.opening or "\0"):
            return False
        return (not sample.splits_characters and code_page_of(unpacked(path)) is not None) or not format_of(sample)
    return False
