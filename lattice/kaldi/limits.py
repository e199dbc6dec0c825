"""How much is read before a file is refused. They are listed for users in docs/office/importing.md."""

from lattice.base.errors import RedraftError

ARCHIVE_BYTES = 4 << 30
UNPACKED_BYTES = 8 << 30
TEXT_ARCHIVE_BYTES = 256 << 20
LATTICE_BYTES = 512 << 20
LATTICE_ARCS = 5_000_000
SOURCE_ARCS = 50_000_000
WORD_ID = 20_000_000
TRANSITION_MODEL_BYTES = 32 << 20


class TooLarge(RedraftError):
    """A limit was passed. Unlike damage, this refuses the whole source."""
