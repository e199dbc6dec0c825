import os
import random
import subprocess
import sys
import time
from itertools import pairwise
from pathlib import Path

import pytest
from PySide6.QtWidgets import QApplication

from editor import Job
from editor.document.tokens import BREAK, ITEM
from editor.ui.text.text_styler import item_number
from tests.support.jobs import BILL, DOSE, make_job, sentence, spoken

ROOT = Path(__file__).parents[3]
KEYS = [
    "Ctrl+Z",
    "Ctrl+Z",
    "Ctrl+Y",
    "Tab",
    "Tab",
    "Esc",
    "Ctrl+Shift+A",
    "Backspace",
    "Del",
    "Ctrl+Backspace",
    "Ctrl+X",
]
KEYS += ["Return", "Ctrl+1", "Ctrl+2", "Ctrl+3", "Ctrl+B", "Ctrl+.", "Ctrl+0", "Ctrl+U", "Ctrl+M", "Ctrl+Shift+M"]
KEYS += ["Ctrl+Return", "Ctrl+D", "Ctrl+J", "Ctrl+L", "Alt+1", "Ctrl+K", "Ctrl+5", "Ctrl+6"]
TEXTS = ["bill", "she ", " two", "x", "😀 ", "é, ", "25 mg", "\n"]


@pytest.mark.parametrize("seed", range(int(os.environ.get("REDRAFT_TEST_SEEDS", "4"))))
def test_a_random_typist_never_parts_the_window_from_the_job(typist, seed):
    chance = random.Random(seed)
    lattices = BILL, DOSE, None, sentence("and so period new paragraph to bed period"), BILL
    path = typist.start(*lattices, profile=[None, "medical"][seed % 2])
    draft = list(typist.page.job.document.segments)
    for _ in range(150):
        act, binding = chance.random(), typist.page.binding
        if act < 0.25:
            start = chance.randint(0, len(binding.job.document.text))
            binding.select(start, start + chance.choice([0, 0, 3, 40]))
        elif act < 0.35 and (wrong := chance.choice(["bell", "hugh"])) in typist.text.lower():
            typist.select(wrong)
            typist.type({"bell": "bill", "hugh": "she"}[wrong])
        elif act < 0.5:
            typist.type(chance.choice(TEXTS))
        elif act < 0.55:
            QApplication.clipboard().setText("a\u00a0b\r\n\r\nc")
            typist.press("Ctrl+V")
        elif act < 0.57:
            typist.open(path)
        else:
            typist.press(chance.choice(KEYS))
        typist.hurry()
        job, document = typist.page.job, typist.view.document()
        assert typist.text == job.document.text
        assert all(a.start <= a.end <= b.start + 1e-6 for a, b in pairwise(spoken(job)))
        items = [ITEM in token.tags for _, _, token in job.document.tokens_after(0, 0) if token.text == BREAK]
        assert items == [bool(item_number(document.findBlockByNumber(n))) for n in range(document.blockCount())]
    while typist.page.job.store.next_to_replay(backwards=True):
        typist.window.run("undo")
    assert (typist.page.job.document.segments, typist.text) == (draft, typist.page.job.document.text)


STEADY_TYPIST = """
import itertools, pathlib, sys
from PySide6.QtCore import QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from editor.ui.shell.window import Window

application, letters = QApplication([]), itertools.cycle("never pausing ")
window = Window()
window.show()
window.open_path(pathlib.Path(sys.argv[1]))

def press():
    if window.page:
        QTest.keyClicks(window.page.view, letter := next(letters))
        print(letter, end="", flush=True)

timer = QTimer(interval=50)
timer.timeout.connect(press)
timer.start()
application.exec()
"""


@pytest.mark.parametrize("seed", range(2))
def test_killing_the_window_loses_at_most_the_last_second_of_keys(tmp_path, seed):
    """The keys come at most 20 to the second, however slow the machine is."""
    path, chance = make_job(tmp_path / "a.redraft", BILL), random.Random(seed)
    with subprocess.Popen([sys.executable, "-c", STEADY_TYPIST, path], cwd=ROOT, stdout=subprocess.PIPE) as child:
        typed = child.stdout.read(chance.randint(30, 50))
        time.sleep(chance.random() / 20)
        child.kill()
        typed = (typed + child.stdout.read()).decode()
    with Job.open(path) as job:
        assert len(typed) >= 30
        assert " ".join(job.words("s1")).startswith(typed[:-20].strip())
