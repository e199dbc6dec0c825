"""Reads a list of abbreviations that is written inline."""

import pytest

from editor.writing.importers.lists import read_list


@pytest.fixture
def listed(tmp_path):
    def listed(name, text, encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        imported = read_list(tmp_path / name)
        return {entry.abbreviation: entry.text for entry in imported.entries}, imported

    return listed
