"""An Akoma Ntoso 3.0 debate: a section for each heading, and a speech for each turn.

`docStatus` and the version say whether it is a draft. A speaker who is not known is `#unknown`.
"""

from html import escape

from editor.exporters.blocks import Block, Section, grouped, sections_of
from editor.exporters.markup import emphasised, levelled
from editor.exporters.tables import Table, tagged_row
from editor.exporters.transcript import DRAFT_NOTICE, Transcript

# The schema demands a date, a country and a language. The two codes are ISO's for an unknown one.
_NO_DATE, _NO_COUNTRY, _NO_LANGUAGE = "0001-01-01", "zz", "und"


def render(transcript: Transcript) -> bytes:
    names = dict.fromkeys(block.speaker for block in transcript.blocks if block.speaker)
    people = {name: f"person_{number}" for number, name in enumerate(names, 1)}
    body = _Debate(people).sections(sections_of(transcript.blocks))
    language = transcript.language and f' xml:lang="{transcript.language}"'
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<akomaNtoso xmlns="http://docs.oasis-open.org/legaldocml/ns/akn/3.0">
<debate name="debate">
<meta>
{_identification(transcript)}
{_references(transcript, people)}
</meta>
<preface>{_preface(transcript)}</preface>
<debateBody{language}>
{body}
</debateBody>
</debate>
</akomaNtoso>
""".encode()


def _identification(transcript: Transcript) -> str:
    known = transcript.details.date
    work = f"/akn/{_NO_COUNTRY}/debate/{known or 'unknown'}/{transcript.identifier}"
    language = transcript.language.three_letters or _NO_LANGUAGE
    expression = f"{work}/{language}@"
    date = f'<FRBRdate date="{known or _NO_DATE}" name="{"sitting" if known else "unknown"}"/>'

    def level(name: str, uri: str, author: str, own: str = "", suffix: str = "") -> str:
        names = f'<FRBRthis value="{uri}/!main{suffix}"/><FRBRuri value="{uri}{suffix}"/>'
        return f'<FRBR{name}>{names}{date}<FRBRauthor href="#{author}"/>{own}</FRBR{name}>\n'

    status = f'<FRBRversionNumber value="{"final" if transcript.finished else "draft"}"/>'
    return (
        '<identification source="#redraft">\n'
        + level("Work", work, "organisation", f'<FRBRcountry value="{_NO_COUNTRY}"/>')
        + level("Expression", expression, "author", f'{status}<FRBRlanguage language="{language}"/>')
        + level("Manifestation", expression, "redraft", suffix=".xml")
        + "</identification>"
    )


def _references(transcript: Transcript, people: dict[str, str]) -> str:
    entries = [
        ("Organization", "redraft", "Redraft"),
        ("Organization", "organisation", transcript.details.organisation),
        ("Person", "author", transcript.details.author),
        ("Person", "unknown", ""),
        *(("Person", key, name) for name, key in people.items()),
    ]
    lines = (
        f'<TLC{kind} eId="{key}" href="/ontology/{kind.lower()}/{key}" showAs="{escape(name or "Unknown")}"/>\n'
        for kind, key, name in entries
    )
    return f'<references source="#redraft">\n{"".join(lines)}</references>'


def _preface(transcript: Transcript) -> str:
    details = transcript.details
    fields = {"docTitle": details.title, "docAuthority": details.organisation, "session": details.sitting}
    fields["docStatus"] = "Final" if transcript.finished else DRAFT_NOTICE
    date = details.date and f'<p><docDate date="{details.date}">{details.date}</docDate></p>'
    return "".join(f"<p><{name}>{escape(text)}</{name}></p>" for name, text in fields.items() if text) + date


class _Debate:
    """A turn goes on across headings, so this keeps track of whose it is."""

    def __init__(self, people: dict[str, str]) -> None:
        self._people, self._speaker = people, ""

    def sections(self, sections: list[Section], within: str = "") -> str:
        parts = []
        for number, section in enumerate(sections, 1):
            key = f"{within}dbsect_{number}"
            heading = section.title and f"<heading>{_words(section.heading)}</heading>"
            content = [*self._speeches(section.blocks, key), self.sections(section.subsections, f"{key}__")]
            # The schema allows no section without content.
            parts += [f'<debateSection name="debate" eId="{key}">', heading, *(content if any(content) else ["<p/>"])]
            parts.append("</debateSection>")
        return "\n".join(filter(None, parts))

    def _speeches(self, blocks: list[Block], key: str) -> list[str]:
        speeches: list[tuple[str, list[Block]]] = []
        for block in blocks:
            self._speaker = self._speaker if block.speaker is None else block.speaker
            # A table stays whole. A turn that begins inside it is named in its cell.
            if block.cell and not block.cell.starts_table:
                speeches[-1][1].append(block)
                continue
            if block.speaker is not None or not speeches or speeches[-1][0] != self._speaker:
                speeches.append((self._speaker, []))
            speeches[-1][1].append(block._replace(speaker=None))
        parts = []
        for count, (speaker, said) in enumerate(speeches, 1):
            parts.append(f'<speech by="#{self._people.get(speaker, "unknown")}" eId="{key}__speech_{count}">')
            parts += [speaker and f"<from>{escape(speaker)}</from>", *map(_group, grouped(said)), "</speech>"]
        return parts


def _group(blocks: list[Block]) -> str:
    first = blocks[0]
    if first.cell:
        table = Table.of(blocks)
        direction = ' style="direction: rtl"' * table.right_to_left
        return f'<table border="1"{direction}>{"".join(tagged_row(row, _paragraph) for row in table.rows)}</table>'
    if first.number:
        entries = (f"<item><num>{block.number}.</num>{_paragraph(block)}</item>" for block in blocks)
        return f"<blockList>{''.join(entries)}</blockList>"
    if first.is_bullet:
        return f"<ul>{''.join(f'<li>{_paragraph(block)}</li>' for block in blocks)}</ul>"
    paragraphs = "".join(map(_paragraph, blocks))
    return f"<p><embeddedStructure>{paragraphs}</embeddedStructure></p>" if first.is_quotation else paragraphs


def _paragraph(block: Block) -> str:
    stamp = block.stamp and f'<inline name="time">[{block.stamp}]</inline>'
    return f"<p>{_words(block, stamp, block.speaker and f'<b>{escape(block.speaker)}:</b>')}</p>"


def _words(block: Block, *labels: str | None) -> str:
    return block.written(lambda run: emphasised(run, levelled(run.stretches)), *labels, new_line="<br/>\n")
