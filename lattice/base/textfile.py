"""The one place where users' text files are decoded."""

import codecs
import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from lattice.base.damage import with_damage_shown
from lattice.base.disk import cause_of
from lattice.base.encodings.guessing import Guess, guess_code_page, is_spelled_well
from lattice.base.encodings.names import CODE_PAGES, codec_named, title_of
from lattice.base.errors import RedraftError
from lattice.base.warning_kinds import DamageWarning, DecodingWarning

MAX_TEXT_BYTES = 512 << 20

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WIDE = ("utf-16", "utf-32")
_SAMPLE_BYTES = 4096
_DECLARED = re.compile(rb"""<\?xml [^>]{0,100}encoding=["']([\w-]{1,40})""")
_TERMINAL_CODE = re.compile(r"\x1b(?:\[[0-?]*+[ -/]*+[@-~]|\][^\x07\x1b\n]*+(?:\x07|\x1b\\)|\([0B])")
_CONTROL_IN_UTF8 = re.compile(rb"\xc2[\x80-\x9f]")
_noted: ContextVar[dict[str, Guess] | None] = ContextVar("guesses", default=None)


class UnknownEncoding(RedraftError):
    """A file is not Unicode, and may be in one of several code pages."""

    def __init__(self, name: str, guess: Guess) -> None:
        super().__init__(name, guess)
        self.name, self.guess = name, guess

    def __str__(self) -> str:
        readings = " or ".join(f"“{self.guess.example(one)}” in {title_of(one)}" for one in self.guess.likely[:2])
        return (
            f"{self.name} is not Unicode, and its code page cannot be told for sure: it may say {readings}. "
            "Choose its encoding (--encoding), or save it as UTF-8."
        )


@contextmanager
def guesses_noted(guesses: dict[str, Guess]) -> Iterator[None]:
    """Adds by name the files whose code pages this thread guesses meanwhile, or fails to, however deep in a reader."""
    before = _noted.set(guesses)
    try:
        yield
    finally:
        _noted.reset(before)


def read_text(
    path: str | os.PathLike[str],
    max_bytes: int = MAX_TEXT_BYTES,
    encoding: str | None = None,
    warnings: list[str] | None = None,
) -> str:
    """The file's text, with "\\n" for every kind of line end, and no byte-order mark or terminal colours.

    A code page that was detected, and any damage, are added to `warnings`.
    """
    return decode_text(read_bytes(path, max_bytes), str(path), encoding, warnings)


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
    return RedraftError(f"{path} cannot be read: {cause_of(error)}.")


def decode_text(data: bytes, name: str, encoding: str | None = None, warnings: list[str] | None = None) -> str:
    """As `read_text`, for bytes already in hand. `name` is for messages."""
    codec = choose_encoding(data, name, encoding, warnings)
    try:
        text = tidied_text(data.decode(codec, "strict" if codec.startswith(_WIDE) else "replace"))
    except UnicodeDecodeError as error:
        raise RedraftError(f"{name} is not valid {codec.upper()} text at byte {error.start:,}.") from error
    if "\0" in text:
        raise RedraftError(f"{name} is not a text file.")
    warn_of_damage(text, name, warnings)
    return text


def as_utf8(data: bytes, name: str, encoding: str | None = None, warnings: list[str] | None = None) -> bytes:
    """As `decode_text`, and several times as fast for a large file that needs no change."""
    with suppress(UnicodeDecodeError):
        # 0xEF begins a byte-order mark or a replacement character.
        plain = not any(byte in data for byte in b"\0\r\x1a\x1b\xef")
        if plain and (data.isascii() or (data.decode() and not _CONTROL_IN_UTF8.search(data))):
            return data
    return decode_text(data, name, encoding, warnings).encode(errors="replace")


def warn_of_damage(text: str, name: str, warnings: list[str] | None) -> None:
    if warnings is not None and (first := text.find("\ufffd")) >= 0:
        count, line = text.count("\ufffd"), text.count("\n", 0, first) + 1
        warnings.append(
            DamageWarning(
                f"{name} has damaged characters, which are shown as \ufffd: "
                f"{count:,} in all, the first in line {line:,}."
            )
        )


def tidied_text(text: str) -> str:
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\x1b" in text:
        text = _TERMINAL_CODE.sub("", text)
    if "\0" not in text:  # By which callers tell what is not text.
        text = with_damage_shown(text)
    # Files joined end to end have a mark at each seam; DOS tools end a file with Ctrl+Z.
    return text.replace("\ufeff", "").removesuffix("\x1a")


def choose_encoding(data: bytes, name: str, encoding: str | None = None, warnings: list[str] | None = None) -> str:
    """Unicode is read as such whatever `encoding` says, since one command may read files of several kinds."""
    asked = codec_named(encoding) if encoding else None
    if evident := _evident_encoding(data, asked):
        return evident
    if asked and (warnings is None or asked not in CODE_PAGES):
        return asked
    guess = guess_code_page(data)
    likeliest = guess.likely[0]
    if warnings is not None and (noted := _noted.get()) is not None:
        noted[name] = guess
    if not (asked or guess.sure):
        raise UnknownEncoding(name, guess)
    if warnings is not None and not asked:
        warnings.append(
            DecodingWarning(
                f"{name} is not Unicode, and was read as {title_of(likeliest)}: “{guess.example(likeliest)}”. "
                "If that looks wrong, choose its encoding (--encoding)."
            )
        )
    elif warnings is not None and asked and guess.sure and guess.example(asked) != guess.example(likeliest):
        warnings.append(
            DecodingWarning(
                f"{name} was read as {title_of(asked)}, as you chose: “{guess.example(asked)}”. "
                f"It looks more like {title_of(likeliest)}: “{guess.example(likeliest)}”. "
                "Check the choice (--encoding)."
            )
        )
    return asked or likeliest


def code_page_of(data: bytes) -> Guess | None:
    """None where there is nothing to choose: for Unicode, and for what is not text."""
    return None if _evident_encoding(data, None) else guess_code_page(data)


def _evident_encoding(data: bytes, asked: str | None) -> str | None:
    encoding = unicode_encoding(data)
    if encoding != "utf-8" or data.startswith(codecs.BOM_UTF8):
        return encoding
    if b"\0" in data:
        return asked or encoding
    if data.isascii():
        if b"\x1b$" in data and asked and asked.startswith("iso2022"):
            return asked
        return "iso2022_jp_ext" if b"\x1b$B" in data else encoding
    with suppress(UnicodeDecodeError):
        data.decode()
        return encoding
    # A few stray bytes must not garble every other accented letter of a UTF-8 file.
    text = data.decode(encoding, "replace")
    damaged = text.count("\ufffd")
    intact = len(text) - len(text.encode("ascii", "ignore")) - damaged
    if intact >= 4 * damaged + 4 or (intact >= damaged and not asked and is_spelled_well(data, encoding)):
        return encoding
    declared = _DECLARED.match(data)
    with suppress(RedraftError):
        if declared and not asked and (codec := codec_named(declared[1].decode())) in CODE_PAGES:
            return codec
    return None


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
    return len(plain) * 50 > len(text) and all(byte >= 32 or byte in b"\t\n\f\r\x1a\x1b" for byte in plain)
