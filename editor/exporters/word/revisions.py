"""Word's tracked changes.

The earlier text and the present one are each written as for a plain export, and then woven together. So accepting
every change leaves the one, and rejecting them the other. As in Word, a paragraph's properties belong to the mark
that ends it. Word tracks a table by rows, so one that has gained or lost a column is deleted and inserted whole.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from copy import deepcopy
from datetime import UTC, datetime
from itertools import count
from typing import Any, NamedTuple

from docx.oxml.ns import qn

from editor.document.tokens import BOLD, ITALIC, LOWERED, RAISED, SPEAKER, UNDERLINE
from editor.exporters.blocks import Block, Run, Word, one_line
from editor.exporters.tracking import Tracking
from editor.exporters.word.markup import element
from editor.review.trail import Act
from editor.review.wording import author_of
from models.rescoring.diff import common_start

RunWriter = Callable[[Run, Callable[[Run], str]], str]
"""Writes a run, given how a plain export would."""
_WORD, _NUMBER = qn("w:word"), qn("w:number")
"""A wrapper of ours, which is in no finished document."""
_P, _R, _T, _TBL, _TR, _TC, _PPR, _RPR = map(qn, ("w:p", "w:r", "w:t", "w:tbl", "w:tr", "w:tc", "w:pPr", "w:rPr"))
_LIST_ID, _VALUE = f"{qn('w:numPr')}/{qn('w:numId')}", qn("w:val")
_DERIVED = tuple(map(qn, ("w:numId", "w:lang", "w:cs", "w:rtl")))
_LOOKS = {BOLD: qn("w:b"), ITALIC: qn("w:i"), UNDERLINE: qn("w:u")}
_LOOKS |= dict.fromkeys((RAISED, LOWERED), qn("w:vertAlign"))
_FIRST_ID = 1_000_000
"""Clear of comments' and a letterhead's own."""


class _Piece(NamedTuple):
    """A word, another run, a paragraph's mark or a table."""

    xml: Any
    point: int
    notes: tuple[tuple[Any, ...], tuple[Any, ...]] = ((), ())
    """What opens a comment before it, and closes one after it."""


def word_by_word(blocks: Iterable[Block]) -> RunWriter:
    numbers = {id(word): n for n, word in enumerate(w for block in blocks for run in block.runs for w in run.words)}

    def write(run: Run, plainly: Callable[[Run], str]) -> str:
        blank, parts = plainly(run._replace(words=(Word(" ", 0, 0, 0),))), []
        for word in run.words:
            written = plainly(run._replace(words=(word,)))
            parts += [f'<w:word w:number="{numbers[id(word)]}">{written}</w:word>', blank * bool(word.space)]
        return "".join(parts[:-1])

    return write


class Weaver:
    def __init__(self, tracking: Tracking) -> None:
        self._sides = {"del": tracking.old, "ins": tracking.new}
        self._earlier_number = dict(zip(tracking.new.kept, tracking.old.kept, strict=True))
        self._ids = count(_FIRST_ID)
        self._list_ids: dict[str, str] = {}
        """Each text has lists of its own, and an entry that comes back must rejoin the others."""

    def body(self, old: Iterable[Any], new: Iterable[Any]) -> list[Any]:
        woven = self._flow(_pieces(old, 0), _pieces(new, 0))
        for named in (named for part in woven for named in part.iter(qn("w:numId"))):
            named.set(_VALUE, self._list_ids.get(named.get(_VALUE), named.get(_VALUE)))
        return woven

    def _flow(self, old: list[_Piece], new: list[_Piece]) -> list[Any]:
        parts: list[Any] = []
        content: list[Any] = []
        for was, now in self._paired(old, new):
            piece, kind = (now, "ins" * (was is None)) if now else (was, "del")
            assert piece
            if piece.xml.tag == _TBL:
                if parts and parts[-1].tag == _TBL:  # Word would join them. This goes whatever the verdict.
                    parts.append(self._marked(self._marked(element("<w:p/>"), "ins", piece), "del", piece))
                parts.append(self._table(was, now) if was and now else self._whole(piece, kind))
            elif piece.xml.tag == _P:
                parts.append(self._mark_kept(was, now) if was and now else self._marked(piece.xml, kind, piece))
                parts[-1].extend(content)
                content = []
            else:
                content += piece.notes[0]
                if was and now:
                    content += self._runs_kept(was, now)
                else:
                    self._add_changed(content, piece, kind)
                content += piece.notes[1]
        return parts

    def _paired(self, old: list[_Piece], new: list[_Piece]) -> Iterator[tuple[_Piece | None, _Piece | None]]:
        """Words and tables that stay come first. Between them, blanks, labels and marks stay where they are alike."""
        # Word cannot take away the last mark of a document or a cell.
        closing = [(old[-1], new[-1])] if old and new and old[-1].xml.tag == new[-1].xml.tag == _P else []
        old, new = old[: len(old) - len(closing)], new[: len(new) - len(closing)]
        done = written = 0
        for kept, at in [*self._sharing_words(old, new), (len(old), len(new))]:
            gone, come = old[done:kept], new[written:at]
            was, now = list(map(_likeness, gone)), list(map(_likeness, come))
            head = common_start(was, now)
            tail = common_start(was[head:][::-1], now[head:][::-1])
            yield from zip(gone[:head], come[:head], strict=True)
            yield from ((piece, None) for piece in gone[head : len(gone) - tail])
            yield from ((None, piece) for piece in come[head : len(come) - tail])
            yield from zip(old[kept - tail : kept + 1], new[at - tail : at + 1], strict=True)
            done, written = kept + 1, at + 1
        yield from closing

    def _sharing_words(self, old: Sequence[_Piece], new: Sequence[_Piece]) -> list[tuple[int, int]]:
        homes = {number: place for place, piece in enumerate(old) for number in _numbers(piece.xml)}
        pairs: list[tuple[int, int]] = []
        for place, piece in enumerate(new):
            places = (homes.get(self._earlier_number.get(number, -1), -1) for number in _numbers(piece.xml))
            ahead = (one for one in places if one > (pairs[-1][0] if pairs else -1))
            if (home := next((one for one in ahead if _shape(old[one].xml) == _shape(piece.xml)), None)) is not None:
                pairs.append((home, place))
        return pairs

    def _table(self, old: _Piece, new: _Piece) -> Any:
        was, now = (_inner(table, _TR) for table in (old, new))
        done = written = 0
        for kept, at in [*self._sharing_words(was, now), (len(was), len(now))]:
            alike = kept - done == at - written
            first, start = (done, written) if alike else (kept, at)
            rows = [self._whole(row, "del") for row in was[done:first]]
            rows += [self._whole(row, "ins") for row in now[written:start]]
            rows += map(self._row, was[first : kept + 1], now[start : at + 1])
            new.xml.extend(rows)
            done, written = kept + 1, at + 1
        return new.xml

    def _row(self, old: _Piece, new: _Piece) -> Any:
        for was, now in zip(_inner(old, _TC), _inner(new, _TC), strict=True):
            now.xml[1:] = self._flow(_inner(was, _P), _inner(now, _P))
        return new.xml

    def _whole(self, piece: _Piece, kind: str) -> Any:
        """A table or a row that only one text has."""
        for row in _inner(piece, _TR) if piece.xml.tag == _TBL else [piece]:
            row.xml.get_or_add_trPr().append(self._revision(kind, self._sides[kind].act_near(row.point + 1)))
            for cell in _inner(row, _TC):
                content = _inner(cell, _P)
                cell.xml[1:] = self._flow(content, []) if kind == "del" else self._flow([], content)
        return piece.xml

    def _add_changed(self, content: list[Any], piece: _Piece, kind: str) -> None:
        act, stylers = self._sides[kind].act_near(piece.point), self._sides[kind].stylers.get(piece.point, {})
        is_label = piece.xml.tag != _WORD and bool((_text(piece.xml) or "").strip())
        revision = self._revision(kind, stylers.get(SPEAKER, act) if is_label else act)
        others = {_LOOKS[name]: styler for name, styler in stylers.items() if name in _LOOKS and styler.who != act.who}
        if content and _signature(content[-1]) == _signature(revision):
            revision = content.pop()
        for run in _runs(piece):
            for text in run.findall(_T) if kind == "del" else ():
                text.tag = qn("w:delText")
            if looks := [one for one in run.iterfind(f"{_RPR}/*") if one.tag.removesuffix("Cs") in others]:
                earlier, change = element("<w:rPr/>"), self._revision("rPrChange", max(others.values()))
                earlier.extend(deepcopy(one) for one in run.find(_RPR) if one not in looks)
                change.append(earlier)
                run.find(_RPR).append(change)
            revision.append(run)
        content.append(revision)

    def _runs_kept(self, old: _Piece, new: _Piece) -> list[Any]:
        was, now = _runs(old), _runs(new)
        if list(map(_text, was)) != list(map(_text, now)):  # Part of it has been raised or lowered.
            content: list[Any] = []
            self._add_changed(content, old, "del")
            self._add_changed(content, new, "ins")
            return content
        for earlier, run in zip(was, now, strict=True):
            self._note_properties(earlier.find(_RPR), run.find(_RPR), "rPrChange", new.point)
        return now

    def _mark_kept(self, old: _Piece, new: _Piece) -> Any:
        was, now = old.xml.get_or_add_pPr(), new.xml.get_or_add_pPr()
        if was.find(_LIST_ID) is not None and now.find(_LIST_ID) is not None and old.xml.style == new.xml.style:
            self._list_ids.setdefault(was.find(_LIST_ID).get(_VALUE), now.find(_LIST_ID).get(_VALUE))
        self._note_properties(was, now, "pPrChange", new.point)
        return new.xml

    def _note_properties(self, old: Any, new: Any, kind: str, point: int) -> None:
        if _properties(old) != _properties(new):
            change = self._revision(kind, self._sides["ins"].act_near(point))
            change.append(deepcopy(old))
            new.append(change)

    def _marked(self, paragraph: Any, kind: str, piece: _Piece) -> Any:
        properties = paragraph.get_or_add_pPr()
        if properties.find(_RPR) is None:
            properties.append(element("<w:rPr/>"))
        properties.find(_RPR).append(self._revision(kind, self._sides[kind].act_near(piece.point)))
        return paragraph

    def _revision(self, kind: str, act: Act) -> Any:
        revision = element(f'<w:{kind} w:id="{next(self._ids)}"/>')
        revision.set(qn("w:author"), one_line(author_of(act)))
        if act.time:
            revision.set(qn("w:date"), datetime.fromtimestamp(act.time, UTC).strftime("%Y-%m-%dT%H:%M:%SZ"))
        return revision


def _pieces(parts: Iterable[Any], point: int) -> list[_Piece]:
    """Takes paragraphs apart, each into its content and then its mark."""
    pieces: list[_Piece] = []
    opening: tuple[Any, ...] = ()
    for part in parts:
        for child in [child for child in part if child.tag != _PPR] if part.tag == _P else ():
            part.remove(child)
            if child.tag == qn("w:commentRangeStart"):
                opening = (child,)
            elif child.tag == qn("w:commentRangeEnd") or child.find(qn("w:commentReference")) is not None:
                pieces[-1] = pieces[-1]._replace(notes=(pieces[-1].notes[0], (*pieces[-1].notes[1], child)))
            else:
                is_word = child.tag == _WORD
                point = 2 * int(child.get(_NUMBER)) + 1 if is_word else point
                pieces.append(_Piece(child, point, (opening, ())))
                point, opening = point + is_word, ()
        pieces.append(_Piece(part, point))
        point = 2 * max(_numbers(part), default=point // 2 - 1) + 2
    return pieces


def _inner(outer: _Piece, tag: str) -> list[_Piece]:
    return _pieces(outer.xml.findall(tag), outer.point)


def _numbers(xml: Any) -> list[int]:
    return [int(word.get(_NUMBER)) for word in xml.iter(_WORD)]


def _shape(xml: Any) -> tuple[str, int]:
    return xml.tag, len(xml.find(qn("w:tblGrid"))) if xml.tag == _TBL else 0


def _likeness(piece: _Piece) -> Hashable:
    return object() if piece.xml.tag in (_WORD, _TBL) else (piece.xml.tag, _text(piece.xml))


def _runs(piece: _Piece) -> list[Any]:
    return list(piece.xml.iter(_R))


def _text(xml: Any) -> str | None:
    """None for a line break."""
    text: str | None = xml.findtext(_T)
    return text


def _properties(xml: Any) -> list[object]:
    """Without what nobody chose: a list's id, and the language and direction that follow from the words."""
    return [(one.tag, dict(one.attrib)) for one in xml.iter() if one.tag not in _DERIVED]


def _signature(xml: Any) -> tuple[str, str, str]:
    return xml.tag, xml.get(qn("w:author")), xml.get(qn("w:date"))
