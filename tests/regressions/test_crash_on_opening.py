import subprocess
import sys
from pathlib import Path

OPENING = """
import pathlib, sys, threading
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from editor.ui.shell.window import Window

def note(event, arguments):
    if event == "import" and arguments[0].startswith(("editor.ui", "PySide6")):
        print(threading.current_thread().name, arguments[0])

application = QApplication([])
window = Window()
sys.addaudithook(note)
window.open_path(pathlib.Path(sys.argv[1]))
timer = QTimer(interval=20)
timer.timeout.connect(lambda: window.page and window.close() and application.quit())
timer.start()
application.exec()
"""


def test_qt_classes_are_defined_on_the_ui_thread_only(tmp_path):
    """The window crashed now and then as it opened its first job, while a worker was defining the page's classes."""
    (source := tmp_path / "a.srt").write_text("1\n00:00:01,000 --> 00:00:02,000\nOrder, order.\n")
    command = [sys.executable, "-c", OPENING, source]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True, timeout=120)
    lines = done.stdout.splitlines()
    assert "MainThread editor.ui.shell.job_page" in lines, done.stderr
    assert [line for line in lines if not line.startswith("MainThread")] == []
