"""OpenDocument text, with named styles, lists, tables, comments and page numbers."""

from html import escape
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from editor.exporters.blocks import SUB, SUPER, Block, Run, grouped
from editor.exporters.language import LanguageTag
from editor.exporters.tables import HEADER_SHADE, Row, Table
from editor.exporters.transcript import DRAFT, DRAFT_COLOUR, Transcript

_MEDIA_TYPE = "application/vnd.oasis.opendocument.text"
_OASIS = "urn:oasis:names:tc:opendocument:xmlns"
_NAMESPACES = (
    " ".join(f'xmlns:{name}="{_OASIS}:{name}:1.0"' for name in ("office", "style", "text", "table", "meta"))
    + f' xmlns:fo="{_OASIS}:xsl-fo-compatible:1.0" xmlns:dc="http://purl.org/dc/elements/1.1/"'
)
_BOLD = 'fo:font-weight="bold" style:font-weight-complex="bold"'
_ITALIC = 'fo:font-style="italic" style:font-style-complex="italic"'
_CENTRED, _SMALL = 'fo:text-align="center"', 'fo:font-size="9.5pt"'
_SPACED = 'fo:margin-bottom="7pt" fo:line-height="112%"'
_PARAGRAPH_STYLES = {
    "Text body": (_SPACED, ""),
    "List Number": (_SPACED, ""),
    "List Bullet": (_SPACED, ""),
    "Quotations": (f'{_SPACED} fo:margin-left="12.7mm" fo:margin-right="12.7mm"', ""),
    "Table Contents": ("", ""),
    "Table Heading": ('fo:keep-with-next="always"', _BOLD),
    "Title": (f'{_CENTRED} fo:margin-bottom="12pt"', f'{_BOLD} fo:font-size="17pt"'),
    "Heading 1": (
        'fo:margin-top="12pt" fo:margin-bottom="4pt" fo:keep-with-next="always"',
        f'{_BOLD} fo:font-size="13pt"',
    ),
    "Heading 2": ('fo:margin-top="8pt" fo:margin-bottom="4pt" fo:keep-with-next="always"', f"{_BOLD} {_ITALIC}"),
    "Header": (f'{_CENTRED} fo:border-bottom="0.5pt solid #000000" fo:padding-bottom="4pt"', _SMALL),
    "Footer": (_CENTRED, _SMALL),
}
_TEXT_STYLES = {
    "Strong Emphasis": _BOLD,
    "Emphasis": _ITALIC,
    "Underline": 'style:text-underline-style="solid" style:text-underline-width="auto"',
    "Superscript": 'style:text-position="super 58%"',
    "Subscript": 'style:text-position="sub 58%"',
    "Speaker": _BOLD,
    "Inline Heading": _BOLD,
    "Time Stamp": 'fo:color="#555555"',
    "Status": f'{_BOLD} fo:font-size="12pt" fo:color="#{DRAFT_COLOUR}"',
}
_HANGING = """<style:list-level-properties text:list-level-position-and-space-mode="label-alignment">
<style:list-level-label-alignment text:label-followed-by="listtab" fo:margin-left="11mm" fo:text-indent="-7mm"/>
</style:list-level-properties>"""
_COMMON_STYLES = f"""<style:style style:name="Standard" style:family="paragraph">
<style:paragraph-properties fo:orphans="2" fo:widows="2"/>
<style:text-properties fo:font-family="'Times New Roman'" style:font-family-generic="roman" fo:font-size="11.5pt"/>
</style:style>
<text:list-style style:name="Numbered"><text:list-level-style-number text:level="1" style:num-format="1"
 style:num-suffix=".">{_HANGING}</text:list-level-style-number></text:list-style>
<text:list-style style:name="Bullets"><text:list-level-style-bullet text:level="1" text:bullet-char="•">
{_HANGING}</text:list-level-style-bullet></text:list-style>"""
_PAGE = """<style:page-layout style:name="Page">
<style:page-layout-properties fo:page-width="{0.width}mm" fo:page-height="{0.height}mm"
 fo:margin-top="20mm" fo:margin-bottom="15mm" fo:margin-left="25mm" fo:margin-right="25mm"/>
<style:header-style><style:header-footer-properties fo:min-height="0mm" fo:margin-bottom="6mm"/></style:header-style>
<style:footer-style><style:header-footer-properties fo:min-height="0mm" fo:margin-top="6mm"/></style:footer-style>
</style:page-layout>"""
_OWN_NAMES = {"": "Text body", "Quote": "Quotations", "Table Text": "Table Contents"}
_LEVEL_STYLES = {SUPER: "Superscript", SUB: "Subscript"}
_MARGINS = 50
_CELL = 'fo:border="0.5pt solid #808080" fo:padding="2.5pt" fo:padding-left="5.4pt" fo:padding-right="5.4pt"'


def render(transcript: Transcript) -> bytes:
    title, author = escape(transcript.details.title), escape(transcript.details.author)
    language = transcript.language and f"<dc:language>{transcript.language}</dc:language>"
    parts = {
        "content": _Content(transcript.paper.width - _MARGINS).xml(transcript),
        "styles": _styles(transcript),
        "meta": f"<office:meta><dc:title>{title}</dc:title><dc:creator>{author}</dc:creator>{language}</office:meta>",
    }
    files = {
        f"{name}.xml": f'<office:document-{name} {_NAMESPACES} office:version="1.2">{xml}</office:document-{name}>'
        for name, xml in parts.items()
    }
    entries = "".join(
        f'<manifest:file-entry manifest:full-path="{name}" manifest:media-type="{kind}"/>'
        for name, kind in ({"/": _MEDIA_TYPE} | dict.fromkeys(files, "text/xml")).items()
    )
    files["META-INF/manifest.xml"] = (
        f'<manifest:manifest xmlns:manifest="{_OASIS}:manifest:1.0" manifest:version="1.2">'
        f"{entries}</manifest:manifest>"
    )
    output = BytesIO()
    with ZipFile(output, "w") as archive:
        archive.writestr(ZipInfo("mimetype"), _MEDIA_TYPE, ZIP_STORED)
        for name, xml in files.items():
            archive.writestr(ZipInfo(name), f'<?xml version="1.0" encoding="UTF-8"?>\n{xml}', ZIP_DEFLATED)
    return output.getvalue()


class _Content:
    """The text, and the automatic styles that it turns out to need."""

    def __init__(self, width: float) -> None:
        self._width, self._tables = width, 0
        self._automatic: dict[tuple[str, str, str], str] = {}

    def xml(self, transcript: Transcript) -> str:
        title = transcript.typed_title and f'<text:p text:style-name="Title">{escape(transcript.typed_title)}</text:p>'
        text = title + "".join(map(self._group, grouped(transcript.blocks)))
        styles = "".join(
            f'<style:style style:name="{name}" style:family="{family}"{parent}>'
            f"<style:{family}-properties {properties}/></style:style>"
            for (family, properties, parent), name in self._automatic.items()
        )
        body = f"<office:body><office:text>{text}</office:text></office:body>"
        return f"<office:automatic-styles>{styles}</office:automatic-styles>{body}"

    def _style(self, family: str, properties: str, parent: str = "") -> str:
        key = family, properties, parent and f' style:parent-style-name="{parent}"'
        return self._automatic.setdefault(key, f"A{len(self._automatic)}")

    def _group(self, blocks: list[Block]) -> str:
        first = blocks[0]
        if first.cell:
            return self._table(Table.of(blocks))
        if not (first.number or first.is_bullet):
            return "".join(map(self._paragraph, blocks))
        start = f' text:start-value="{first.number}"' * bool(first.number)
        entries = (f"<text:list-item{start * (b is first)}>{self._paragraph(b)}</text:list-item>" for b in blocks)
        style = "Numbered" if first.number else "Bullets"
        return f'<text:list text:style-name="{style}">{"".join(entries)}</text:list>'

    def _table(self, table: Table) -> str:
        self._tables += 1
        style = self._style(
            "table",
            f'style:width="{self._width:.1f}mm" table:align="margins" fo:margin-top="2pt" fo:margin-bottom="10pt" '
            f'table:border-model="collapsing" style:writing-mode="{"rl-tb" if table.right_to_left else "lr-tb"}"',
        )
        widths = (f'style:column-width="{share * self._width:.1f}mm"' for share in table.shares)
        columns = "".join(f'<table:table-column table:style-name="{self._style("table-column", w)}"/>' for w in widths)
        head, body = ("".join(self._row(row, table) for row in rows) for rows in (table.head, table.body))
        head = head and f"<table:table-header-rows>{head}</table:table-header-rows>"
        names = f'table:name="Table{self._tables}" table:style-name="{style}"'
        return f"<table:table {names}>{columns}{head}{body}</table:table>"

    def _row(self, row: Row, table: Table) -> str:
        shade = f' fo:background-color="#{HEADER_SHADE}"' * row.is_header
        cell = f'<table:table-cell table:style-name="{self._style("table-cell", _CELL + shade)}"'
        cells = (
            f'{cell} office:value-type="string">{self._paragraph(block, table.right_to_left)}</table:table-cell>'
            for block in row.cells
        )
        style = self._style("table-row", f'fo:keep-together="{"always" if row.stays_whole else "auto"}"')
        return f'<table:table-row table:style-name="{style}">{"".join(cells)}</table:table-row>'

    def _paragraph(self, block: Block, on_the_right: bool = False) -> str:
        stamp = block.stamp and _span("Time Stamp", f"[{block.stamp}]")
        speaker = block.speaker and _span("Speaker", f"{escape(block.speaker)}:")
        content = block.written(_run, stamp, speaker, new_line="<text:line-break/>")
        style = _id(_OWN_NAMES.get(block.style_name, block.style_name))
        own = ' fo:keep-with-next="always"' * (not block.runs and not block.cell)
        own += ' fo:keep-together="always"' * block.stays_whole
        if block.right_to_left or on_the_right:
            own += f' style:writing-mode="{"rl-tb" if block.right_to_left else "lr-tb"}" fo:text-align="end"'
        style = self._style("paragraph", own, style) if own else style
        if block.is_heading:
            return f'<text:h text:style-name="{style}" text:outline-level="{1 + block.is_minor}">{content}</text:h>'
        return f'<text:p text:style-name="{style}">{content}</text:p>'


def _run(run: Run) -> str:
    xml = "".join(_span(_LEVEL_STYLES[level], escape(text)) if level else escape(text) for text, level in run.stretches)
    looks = {"Underline": run.underline, "Emphasis": run.italic, "Strong Emphasis": run.bold}
    for style, wanted in (looks | {"Inline Heading": run.heading}).items():
        xml = _span(style, xml) if wanted else xml
    if run.query:
        comment = f"<dc:creator>Typist</dc:creator><text:p>{escape(run.query)}</text:p>"
        xml += f"<office:annotation>{comment}</office:annotation>"
    return xml


def _styles(transcript: Transcript) -> str:
    named = [
        f'<style:style style:name="{_id(name)}" style:display-name="{name}" style:family="paragraph" '
        f'style:parent-style-name="Standard"><style:paragraph-properties {layout}/><style:text-properties {look}/>'
        "</style:style>"
        for name, (layout, look) in _PARAGRAPH_STYLES.items()
    ] + [
        f'<style:style style:name="{_id(name)}" style:display-name="{name}" style:family="text">'
        f"<style:text-properties {look}/></style:style>"
        for name, look in _TEXT_STYLES.items()
    ]
    masthead = transcript.masthead and _span("Strong Emphasis", escape(transcript.masthead))
    status = "" if transcript.finished else _span("Status", DRAFT)
    lines = "<text:line-break/>".join(filter(None, (status, masthead, escape(transcript.particulars))))
    header = lines and f'<style:header><text:p text:style-name="Header">{lines}</text:p></style:header>'
    return (
        f"<office:styles>{_defaults(transcript.language)}{_COMMON_STYLES}{''.join(named)}</office:styles>"
        f"<office:automatic-styles>{_PAGE.format(transcript.paper)}</office:automatic-styles>"
        f'<office:master-styles><style:master-page style:name="Standard" style:page-layout-name="Page">{header}'
        '<style:footer><text:p text:style-name="Footer"><text:page-number text:select-page="current">1'
        "</text:page-number></text:p></style:footer></style:master-page></office:master-styles>"
    )


def _defaults(language: LanguageTag) -> str:
    """Where none is stated, a word processor assumes its own language. `zxx` is how it is told not to."""
    code, region = language.code or "zxx", language.region if language.region.isalpha() else "none"
    stated = f'fo:language="{code}" fo:country="{region}"'
    for script in ["asian"] * language.is_east_asian + ["complex"] * language.has_complex_script:
        stated += f' style:language-{script}="{code}" style:country-{script}="{region}"'
    return f'<style:default-style style:family="paragraph"><style:text-properties {stated}/></style:default-style>'


def _span(style: str, xml: str) -> str:
    return f'<text:span text:style-name="{_id(style)}">{xml}</text:span>'


def _id(name: str) -> str:
    return name.replace(" ", "_20_")
