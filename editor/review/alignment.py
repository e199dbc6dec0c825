"""Which tokens of two states of a segment are the same word, and what a reader could see to differ between them."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence

from rapidfuzz.distance import LCSseq

from editor.document import tokens as tags
from editor.document.tokens import BREAK, Token
from models.rescoring.diff import common_start
from models.text.words import bare, split_marks

LETTERS, MARKS, SPACE = "(letters)", "(marks)", "(space)"
"""A token's aspects, besides the names of its tags."""
SHOWN_TAGS = {
    tags.SPEAKER: "speaker",
    tags.HEADING: "heading",
    tags.MINOR: "second level",
    tags.ITEM: "numbered",
    tags.NUMBER: "list number",
    tags.BULLET: "bullet",
    tags.QUOTATION: "quotation",
    tags.LINE: "line break",
    tags.ROW: "table row",
    tags.CELL: "table cell",
    tags.BOLD: "bold",
    tags.ITALIC: "italic",
    tags.UNDERLINE: "underlined",
    tags.RAISED: "superscript",
    tags.LOWERED: "subscript",
}
"""Those that show in the document, in words. The others are Redraft's own notes, and queries."""

Pair = tuple[int, int]
Key = Callable[[Token], Hashable]


def is_shown(tag: str) -> bool:
    return tag.partition("=")[0] in SHOWN_TAGS


def face(token: Token) -> tuple[str, ...]:
    """All that shows of it, but for its blanks."""
    return token.text, *sorted(filter(is_shown, token.tags))


def aspects(token: Token) -> dict[str, str]:
    """What can be changed apart, and so by different people."""
    opening, core, closing = split_marks(token.text)
    shown = {name: value for name, _, value in (tag.partition("=") for tag in token.tags) if name in SHOWN_TAGS}
    return {LETTERS: core, MARKS: f"{opening} {closing}", SPACE: token.space, **shown}


def differing(old: Token, new: Token) -> list[str]:
    if old.text == new.text and old.space == new.space and old.tags == new.tags:
        return []
    was, now = aspects(old), aspects(new)
    return [name for name in was | now if was.get(name) != now.get(name)]


def aligned(old: Sequence[Token], new: Sequence[Token], index: int) -> list[Pair]:
    """The places of the written tokens that stand in both states of segment `index`, in order.

    Speech tells best which of two equal words is left, and which were moved. Text pairs what remains, so a word that
    was typed over itself is unchanged.
    """

    def guest(token: Token) -> int | None:
        return link[0] if (link := token.link) and link[0] != index else None

    keys: list[Key] = [
        lambda token: (bare(token.text), token.spoken) if token.spoken else object(),
        lambda token: (face(token), guest(token)),
        lambda token: (bare(token.text) or token.text, guest(token)),
    ]
    head = common_start(old, new)
    # A break belongs with the words after it.
    while head and old[head - 1].text == BREAK:
        head -= 1
    tail = common_start(old[head:][::-1], new[head:][::-1])
    was, now = ([at for at in range(head, len(row) - tail) if row[at].text] for row in (old, new))
    return [
        *((at, at) for at in range(head) if old[at].text),
        *paired(old, new, was, now, keys),
        *((at, at + len(new) - len(old)) for at in range(len(old) - tail, len(old)) if old[at].text),
    ]


def paired(
    old: Sequence[Token], new: Sequence[Token], was: list[int], now: list[int], keys: list[Key]
) -> Iterator[Pair]:
    if not (was and now and keys):
        return
    numbers: dict[Hashable, int] = {}
    before = [numbers.setdefault(keys[0](old[at]), len(numbers)) for at in was]
    after = [numbers.setdefault(keys[0](new[at]), len(numbers)) for at in now]
    done = written = 0
    for kept, at, count in LCSseq.opcodes(before, after).as_matching_blocks():
        yield from paired(old, new, was[done:kept], now[written:at], keys[1:])
        done, written = kept + count, at + count
        yield from zip(was[kept:done], now[at:written], strict=True)
