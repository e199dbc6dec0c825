"""The one place where users' text files are decoded."""

import codecs
import os
import stat
from pathlib import Path

from lattice.base.errors import RedraftError

MAX_TEXT_BYTES = 512 << 20
LEGACY_ENCODING = "cp1252"
"""Assumed for text that is not Unicode. A file does not say which code page it is in."""

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE_BYTES = 4096


def read_text(path: str | os.PathLike[str], max_bytes: int = MAX_TEXT_BYTES) -> str:
    """The file's text, with "\\n" for every kind of line end and no byte-order mark."""
    return decode_text(read_bytes(path, max_bytes), str(path))


def read_bytes(path: str | os.PathLike[str], max_bytes: int = MAX_TEXT_BYTES) -> bytes:
    check_file(path, max_bytes)
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise unreadable(path, error) from error


def check_file(path: str | os.PathLike[str], max_bytes: int) -> int:
    """Returns the size of an ordinary file. Anything else is refused, since reading a pipe can wait for ever."""
    try:
        status = Path(path).stat()
    except OSError as error:
        raise unreadable(path, error) from error
    if stat.S_ISDIR(status.st_mode):
        raise RedraftError(f"{path} is a folder, not a file.")
    if not stat.S_ISREG(status.st_mode):
        raise RedraftError(f"{path} is not an ordinary file.")
    if status.st_size > max_bytes:
        raise RedraftError(f"{path} is too large: the limit is {max_bytes / (1 << 20):,g} MB.")
    return status.st_size


def unreadable(path: str | os.PathLike[str], error: OSError) -> RedraftError:
    if isinstance(error, FileNotFoundError):
        return RedraftError(f"{path} does not exist.")
    return RedraftError(f"{path} cannot be read: {error.strerror or error}.")


def decode_text(data: bytes, name: str) -> str:
    """As `read_text`, for bytes already in hand. `name` is for messages."""
    return decode_with_encoding(data, name)[0]


def decode_with_encoding(data: bytes, name: str) -> tuple[str, str]:
    """Also returns the encoding, so that the caller can tell the user when `LEGACY_ENCODING` was assumed."""
    encoding = unicode_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise RedraftError(f"{name} is not valid {encoding.upper()} text at byte {error.start:,}.") from error
        text = data.decode(encoding, "replace")
        damaged = text.count("\ufffd")
        intact = len(text) - len(text.encode("ascii", "ignore")) - damaged
        # A few stray bytes must not garble every other accented letter of a UTF-8 file.
        if intact < damaged and not data.startswith(codecs.BOM_UTF8):
            text, encoding = data.decode(LEGACY_ENCODING, "replace"), LEGACY_ENCODING
    if "\0" in text:
        raise RedraftError(f"{name} is not a text file.")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Files joined end to end have a mark at each seam; DOS tools end a file with Ctrl+Z.
    return text.replace("\ufeff", "").removesuffix("\x1a"), encoding


def unicode_encoding(data: bytes) -> str:
    """By the byte-order mark, or else by where the zero bytes of spaces, digits and line ends fall."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE_BYTES]
    if sample.count(b"\0") > 1:
        wide = [name for name in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be") if _reads_as_text(sample, name)]
        if wide:
            return max(wide, key=lambda name: len(sample.decode(name, "ignore").encode("ascii", "ignore")))
    return "utf-8"


def _reads_as_text(sample: bytes, encoding: str) -> bool:
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(sample)
    except UnicodeDecodeError:
        return False
    plain = text.encode("ascii", "ignore")
    return len(plain) * 50 > len(text) and all(byte >= 32 or byte in b"\t\n\f\r\x1a" for byte in plain)
