"""PocketSphinx is not installed everywhere."""

import sys

import pytest

from models.speech.sphinx.availability import is_installed

needs_sphinx = pytest.mark.skipif(not is_installed(), reason="PocketSphinx is not installed")


@pytest.fixture
def without_sphinx(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "pocketsphinx", None)
    monkeypatch.chdir(tmp_path)
