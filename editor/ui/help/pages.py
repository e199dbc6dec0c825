"""The manual's pages, and finding words in them."""

import re
from pathlib import Path
from typing import NamedTuple

from editor.desktop.identity import REINSTALL
from editor.ui.dialogs.search_line import matching
from lattice.base.errors import RedraftError

_LINK = re.compile(r"!?\[([^\]]*)\]\(([^)\s]*)\)")
_FENCE_OR_HEADING = re.compile(r"^```.*?^```|^#+ +([^\n]+)", re.MULTILINE | re.DOTALL)


class Section(NamedTuple):
    page: Path
    page_title: str
    heading: str
    text: str

    @property
    def is_first(self) -> bool:
        return self.heading == self.page_title

    @property
    def label(self) -> str:
        """A page stands under its reader, and a section under its page."""
        reader = self.page.parent.name.capitalize() if self.page.parent.parent.name == "docs" else ""
        return " › ".join(filter(None, (reader if self.is_first else self.page_title, self.heading)))


def anchor_of(heading: str) -> str:
    """As links in Markdown name it."""
    return re.sub(r"[^\w -]", "", heading.strip().lower()).replace(" ", "-")


def read_manual(folder: Path) -> list[Section]:
    """The README, then the pages in the order of its table."""
    front = folder / "README.md"
    try:
        table = front.read_text(encoding="utf-8").rpartition("\n## Manual")[2]
        listed = [folder / target for _, target in _LINK.findall(table) if target.endswith(".md")]
        pages = dict.fromkeys([front, *listed, *sorted(folder.glob("docs/**/*.md"))])
        return [section for page in pages for section in _sections(page)]
    except (OSError, UnicodeError) as error:
        raise RedraftError(f"The manual in {folder} cannot be read. {REINSTALL}") from error


def search(sections: list[Section], wanted: str) -> list[Section]:
    """Sections with all the words, first those that have them in their heading. With no words, each page's first."""
    if not wanted.strip():
        return [section for section in sections if section.is_first]
    by_heading = matching(wanted, (section.heading for section in sections))
    by_text = matching(wanted, (section.text for section in sections))
    return [sections[index] for index in dict.fromkeys([*by_heading, *by_text])]


def _sections(page: Path) -> list[Section]:
    text = _LINK.sub(r"\1", page.read_text(encoding="utf-8"))
    headings = [found for found in _FENCE_OR_HEADING.finditer(text) if found[1]]
    ends = [*(found.start() for found in headings[1:]), len(text)]
    titles = [found[1].replace("`", "") for found in headings]
    return [
        Section(page, titles[0], title, text[found.start() : end])
        for found, title, end in zip(headings, titles, ends, strict=False)
    ]
