"""A PDF, typeset by Qt."""

from editor.exporters.transcript import Transcript
from lattice.base.errors import RedraftError


def render(transcript: Transcript) -> bytes:
    try:
        from editor.exporters.typesetting.pdf_file import pdf_of
    except ImportError as error:
        cause = f"PDF needs a system library that is missing ({error}). See the README."
        raise RedraftError(f"{transcript.output}: {cause}") from error
    return pdf_of(transcript)


def caveat(transcript: Transcript) -> str:
    """To be asked after `render`."""
    from editor.exporters.typesetting.fonts import letters_without_font

    missing = letters_without_font(transcript.printed_text)
    return missing and f"No installed font has letters such as “{missing[:5]}”, so the pages show boxes. Install one."
