"""The panel's rows. Each is put into words only when it comes into view, since there may be thousands."""

from __future__ import annotations

from collections.abc import Callable
from html import escape
from typing import NamedTuple

from PySide6.QtCore import QAbstractListModel, QModelIndex, QObject, QPersistentModelIndex, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QTextDocument
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from editor.clock import day_and_time
from editor.document.document import Document
from editor.document.tokens import QUERY
from editor.review.verdicts import Verdicts
from editor.review.wording import Quotation, author_of, manner_of, quoted, quoted_word, remarks_on
from editor.ui.review.items import Item
from editor.ui.theme import Theme

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_PADDING, _EDGE, _LINES = 8, 4, 4
_ROOM = 76
"""Letters of the quotation."""


class Row(NamedTuple):
    time: str
    warning: str
    remark: str
    verdict: str
    quotations: list[Quotation]
    """The first is the row's."""
    story: list[str]
    """Who did what and when, first the last to change the words; or the query."""
    is_query: bool = False

    @property
    def spoken(self) -> str:
        """For a screen reader."""
        _, old, new, _ = self.quotations[0]
        words = old and f"was {old}", new and f"now {new}"
        return ". ".join(filter(None, (self.time, self.warning, *words, self.remark, *self.story, self.verdict)))


def row_of(item: Item, document: Document, verdicts: Verdicts, time: str) -> Row:
    if (change := item.change) is None:
        assert item.query
        asked = item.query[2].value(QUERY) or "Please check."
        return Row(time, "Query", "", "", [quoted_word(document, item.query)], [asked], is_query=True)
    judge = verdicts.accepted_by(change)
    verdict = f"✓ {judge}" if judge else "yours" * verdicts.is_own(change)
    story = [
        f"{author_of(act)} · {manner_of(act)}" + (f" · {day_and_time(act.time)}" if act.time else "")
        for act in (change.chief, *reversed(change.acts))
    ]
    warning = f"⚠ {', '.join(change.stakes)}" if change.stakes else ""
    remark = ", ".join(remarks_on(change))
    quotations = [quoted(document, site) for site in (item.site, *(s for s in change.sites if s is not item.site))]
    return Row(time, warning, remark, verdict, quotations, list(dict.fromkeys(story)))


def quotation_html(quotation: Quotation, theme: Theme, *, is_query: bool) -> str:
    before, old, new, after = map(escape, quotation)
    gone = f"<s style='color:{theme.struck}'>{old.rstrip()}</s> " if old else ""
    colour, fill = (theme.caution_text, theme.caution) if is_query else (theme.offer_text, theme.offer)
    look = f"color:{colour};background:{fill}"
    come = f"<b style='{look}'>{new.rstrip()}</b>{new[len(new.rstrip()) :]}" if new else ""
    return f"<span style='color:{theme.text}'>{before}{gone}{come}{after}</span>"


def _shortened(words: str, room: int) -> str:
    """By whole words, since half a number would be another number."""
    if len(words) <= room:
        return words
    start, end = words[: room // 2], words[-room // 2 :]
    return f"{start.rpartition(' ')[0]} … {end.partition(' ')[2]}" if " " in words.strip() else f"{start}…"


def _fitted(quotation: Quotation) -> Quotation:
    """The words around give way first."""
    _, old, new, _ = quotation
    old, new = (_shortened(part, max(_ROOM // 2, _ROOM - len(other))) for part, other in ((old, new), (new, old)))
    spare = max(0, _ROOM - len(old) - len(new)) // 2
    before, after = quotation.before, quotation.after
    before = before if len(before) <= spare else "…" + before[len(before) - spare :].partition(" ")[2]
    after = after if len(after) <= spare else after[:spare].rpartition(" ")[0] + "…"
    return Quotation(before, old, new, after)


class ChangeModel(QAbstractListModel):
    def __init__(self, parent: QObject, describe: Callable[[Item], Row]) -> None:
        super().__init__(parent)
        self.items: list[Item] = []
        self._describe = describe

    def replace(self, items: list[Item]) -> None:
        self.beginResetModel()
        self.items = items
        self.endResetModel()

    def row(self, number: int) -> Row:
        return self._describe(self.items[number])

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.items)

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        return self.row(index.row()).spoken if role == Qt.ItemDataRole.AccessibleTextRole else None


class RowPainter(QStyledItemDelegate):
    def __init__(self, model: ChangeModel, theme: Callable[[], Theme]) -> None:
        super().__init__(model)
        self._model, self._theme = model, theme

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        return QSize(100, _LINES * option.fontMetrics.lineSpacing() + 2 * _PADDING + 4)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        row, theme, whole, line = self._model.row(index.row()), self._theme(), option.rect, option.fontMetrics
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            has_focus = option.state & QStyle.StateFlag.State_HasFocus
            painter.fillRect(whole, QColor(theme.selection if has_focus else theme.line))
        painter.fillRect(whole.left(), whole.bottom(), whole.width(), 1, QColor(theme.line))
        if row.warning and not row.verdict:
            painter.fillRect(whole.left(), whole.top(), _EDGE, whole.height() - 1, QColor(theme.caution_text))
        room = whole.adjusted(_PADDING + _EDGE, _PADDING, -_PADDING, -_PADDING)
        top, bold = QRect(room), QFont(option.font)
        bold.setBold(True)
        top.setRight(top.right() - _write(painter, top, row.verdict, theme.offer_text, option.font, at_right=True))
        for text, colour, font in (
            (row.time, theme.faint, option.font),
            (row.warning, theme.caution_text, bold),
            (row.remark, theme.accent, option.font),
        ):
            top.setLeft(top.left() + _write(painter, top, text, colour, font))
        story = row.story[0] + (f" (+{len(row.story) - 1})" if len(row.story) > 1 else "")
        foot = room.adjusted(0, room.height() - line.lineSpacing(), 0, 0)
        _write(painter, foot, story, theme.text if row.is_query else theme.faint, option.font)
        words = QTextDocument(documentMargin=0, defaultFont=option.font, textWidth=room.width())
        words.setHtml(quotation_html(_fitted(row.quotations[0]), theme, is_query=row.is_query))
        painter.translate(room.left(), room.top() + line.lineSpacing() + 2)
        words.drawContents(painter, QRectF(0, 0, room.width(), 2 * line.lineSpacing() + 2))
        painter.restore()


def _write(painter: QPainter, room: QRect, text: str, colour: str, font: QFont, *, at_right: bool = False) -> int:
    """Returns the width that it took."""
    measure = QFontMetrics(font)
    text = measure.elidedText(text, Qt.TextElideMode.ElideRight, room.width() // (3 if at_right else 1))
    painter.setFont(font)
    painter.setPen(QColor(colour))
    painter.drawText(room, Qt.AlignmentFlag.AlignRight if at_right else Qt.AlignmentFlag.AlignLeft, text)
    return measure.horizontalAdvance(text) + _PADDING if text else 0
