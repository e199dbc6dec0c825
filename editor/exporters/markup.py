"""Paragraphs as XHTML, which the web page and FHIR's narrative share."""

from collections.abc import Callable, Iterable
from html import escape

from editor.exporters.blocks import Block, Run, Stretch, grouped, open_queries
from editor.exporters.tables import Row, Table
from editor.exporters.transcript import Transcript


def levelled(stretches: Iterable[Stretch], escaped: Callable[[str], str] = escape) -> str:
    """With `sup` and `sub`, which CDA and Akoma Ntoso have too."""
    return "".join(f"<{level}>{escaped(text)}</{level}>" if level else escaped(text) for text, level in stretches)


def emphasised(run: Run, markup: str) -> str:
    markup = f"<u>{markup}</u>" if run.underline else markup
    markup = f"<i>{markup}</i>" if run.italic else markup
    return f"<b>{markup}</b>" if run.bold or run.heading else markup


class Markup:
    """A format overrides what it writes differently."""

    def title_and_text(self, transcript: Transcript) -> str:
        """With the open queries at the end."""
        title = transcript.typed_title and f"<h1>{escape(transcript.typed_title)}</h1>\n"
        queries = "".join(f"<li>{escape(query)}</li>" for query in open_queries(transcript.blocks))
        return title + self.text(transcript.blocks) + (queries and f"\n<h2>Open queries</h2><ul>{queries}</ul>")

    def text(self, blocks: Iterable[Block]) -> str:
        return "\n".join(map(self.group, grouped(blocks)))

    def group(self, blocks: list[Block]) -> str:
        first = blocks[0]
        if first.cell:
            return self.table(Table.of(blocks))
        if first.number or first.is_bullet:
            entries = "".join(self.element("li", block) for block in blocks)
            name, start = ("ol", f' start="{first.number}"') if first.number else ("ul", "")
            return f"<{name}{start}>{entries}</{name}>"
        if first.is_quotation:
            return f"<blockquote>{''.join(self.element('p', block) for block in blocks)}</blockquote>"
        return self.element("h3" if first.is_minor else "h2" if first.is_heading else "p", first)

    def table(self, table: Table, attributes: str = "") -> str:
        head, body = ("".join(self.row(row, table) for row in rows) for rows in (table.head, table.body))
        direction = ' dir="rtl"' * table.right_to_left
        columns = "".join(f'<col width="{share:.0%}"/>' for share in table.shares)
        head = f"<colgroup>{columns}</colgroup>" + (head and f"<thead>{head}</thead>")
        return f"<table{attributes}{direction}>{head}<tbody>{body}</tbody></table>"

    def row(self, row: Row, table: Table) -> str:
        name, scope = ("th", ' scope="col"') if row.is_header else ("td", "")
        cells = []
        for cell in row.cells:
            # A range of figures keeps its own order, but stands on the same side as the rest of its column.
            against = ' dir="ltr" align="right"' * (table.right_to_left and not cell.right_to_left)
            cells.append(self.element(name, cell, scope + against))
        return f"<tr>{''.join(cells)}</tr>"

    def element(self, name: str, block: Block, attributes: str = "") -> str:
        stamp = block.stamp and f'<span class="stamp">[{block.stamp}]</span>'
        speaker = block.speaker and f'<b class="speaker">{escape(block.speaker)}:</b>'
        content = block.written(self.run, stamp, speaker, new_line="<br/>\n")
        direction = ' dir="rtl"' * block.right_to_left
        return f"<{name}{attributes}{direction}>{content}</{name}>"

    def run(self, run: Run) -> str:
        return emphasised(run, self.words(run))

    def words(self, run: Run) -> str:
        return levelled(run.stretches)
