"""An HL7 CDA Release 2 document. It is never marked as signed, since only its author can do that.

It has no status, so the title says when it is a draft. An unknown detail is `nullFlavor="UNK"`.
"""

from html import escape

from editor.exporters.blocks import Block, Run, Section, grouped, sections_of
from editor.exporters.clinical import document_title, section_code
from editor.exporters.markup import levelled
from editor.exporters.tables import Table, tagged_row
from editor.exporters.transcript import Transcript

_UNKNOWN = 'nullFlavor="UNK"'
_LOINC = "2.16.840.1.113883.6.1"


def render(transcript: Transcript) -> bytes:
    details = transcript.details
    # The number is known, but not who issued it.
    number = details.patient_id and f' extension="{escape(details.patient_id)}"'
    language = f'code="{transcript.language}"' if transcript.language else _UNKNOWN
    sections = "\n".join(map(_section, sections_of(transcript.blocks)))
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<ClinicalDocument xmlns="urn:hl7-org:v3">
<typeId root="2.16.840.1.113883.1.3" extension="POCD_HD000040"/>
<id root="{str(transcript.identifier).upper()}"/>
<code {_UNKNOWN}/>
<title>{escape(document_title(transcript))}</title>
<effectiveTime {_date(details.date)}/>
<confidentialityCode {_UNKNOWN}/>
<languageCode {language}/>
<recordTarget><patientRole><id {_UNKNOWN}{number}/>
<patient>{_name(details.patient)}<birthTime {_date(details.birth_date)}/></patient></patientRole></recordTarget>
<author><time {_date(details.date)}/>
<assignedAuthor><id {_UNKNOWN}/><assignedPerson>{_name(details.author)}</assignedPerson></assignedAuthor></author>
<custodian><assignedCustodian><representedCustodianOrganization><id {_UNKNOWN}/>{_name(details.organisation)}
</representedCustodianOrganization></assignedCustodian></custodian>
<component><structuredBody>
{sections}
</structuredBody></component>
</ClinicalDocument>
""".encode()


def _date(date: str) -> str:
    return f'value="{date.replace("-", "")}"' if date else _UNKNOWN


def _name(name: str) -> str:
    return f"<name>{escape(name)}</name>" if name else f"<name {_UNKNOWN}/>"


def _section(section: Section) -> str:
    code = section_code(section.title)
    coded = f'<code code="{code}" codeSystem="{_LOINC}"/>' if code else ""
    title = section.title and f"<title>{escape(section.title)}</title>"
    text = "\n".join(map(_group, grouped(section.blocks)))
    below = "".join(map(_section, section.subsections))
    return f"<component><section>{coded}{title}<text>{text}</text>{below}</section></component>"


def _group(blocks: list[Block]) -> str:
    first = blocks[0]
    if first.cell:
        table = Table.of(blocks)
        head, body = ("".join(tagged_row(row, _content) for row in rows) for rows in (table.head, table.body))
        return f'<table border="1">{head and f"<thead>{head}</thead>"}<tbody>{body}</tbody></table>'
    if first.number == 1 or first.is_bullet:
        entries = "".join(f"<item>{_content(block)}</item>" for block in blocks)
        return f'<list listType="{"unordered" if first.is_bullet else "ordered"}">{entries}</list>'
    # CDA has no quotations. The rule at the left is a standard style, and a code that starts with x is a local one.
    style = ' styleCode="Lrule xQuotation"' * first.is_quotation
    # Its lists always count from 1, so other numbers are written out.
    texts = (f"{block.number}. " * bool(block.number) + _content(block) for block in blocks)
    return "\n".join(f"<paragraph{style}>{text}</paragraph>" for text in texts)


def _content(block: Block) -> str:
    speaker = block.speaker and f'<content styleCode="Bold">{escape(block.speaker)}:</content>'
    return block.written(_run, block.stamp and f"[{block.stamp}]", speaker, new_line="<br/>\n")


def _run(run: Run) -> str:
    style = ("Bold " * (run.bold or run.heading) + "Italics " * run.italic + "Underline" * run.underline).strip()
    return f'<content styleCode="{style}">{levelled(run.stretches)}</content>' if style else levelled(run.stretches)
