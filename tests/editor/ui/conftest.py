import threading

import pytest

from editor.ui.shell.window import Window
from tests.typist import Typist


@pytest.fixture
def typist(qtbot, tmp_path):
    """A real window, driven by key events. No thread may outlive it."""
    threads = set(threading.enumerate())
    typist = Typist(qtbot, Window(), tmp_path)
    yield typist
    assert typist.window.close()
    typist.window.deleteLater()
    assert {
        thread.name for thread in set(threading.enumerate()) - threads if not thread.name.startswith("Dummy")
    } == set()
