"""A division list of 650 names in three columns, against a bare QTextEdit that holds the same table.

python -m tests.benchmarks.long_table

Times are the UI thread's processor time, with the painting.
"""

import os
import tempfile
import time
from pathlib import Path
from statistics import median

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QTextEdit

from editor.document.tables.tabulating import Site
from editor.ui.shell.launch import prepare
from editor.ui.shell.window import Window
from tests.benchmarks.window import idle
from tests.support.jobs import make_job, sentence

NAMES, NAMES_A_SEGMENT = 650, 10


def milliseconds(act) -> float:
    began = time.thread_time()
    act()
    QApplication.processEvents()
    return 1000 * (time.thread_time() - began)


def main(folder: Path) -> None:
    prepare(QApplication([]))
    names = sentence(" ".join(["abbott, ms diane;"] * NAMES_A_SEGMENT))
    window = Window()
    window.show()
    window.open_path(make_job(folder / "division.redraft", *[names] * (NAMES // NAMES_A_SEGMENT)))
    while window.page is None:
        idle(10)
    idle(500)
    view, binding, job = window.page.view, window.page.binding, window.page.job

    def tabulate() -> None:
        site = Site(job.document, 0, len(job.document.text))
        with binding.changing_job():
            job.apply("table", site.tabled(site.rows(site.likely_split(), 3)))

    print(f"Turning the text into a table: {milliseconds(tabulate):.0f} ms")
    bare = QTextEdit(font=view.font())
    bare.setDocument(view.document().clone(bare))
    bare.resize(view.size())
    bare.show()
    middle = job.document.tables[0].span(NAMES // 2)[1]
    binding.select(middle, middle)
    cursor = bare.textCursor()
    cursor.setPosition(middle)
    bare.setTextCursor(cursor)
    idle(500)
    letters = [[milliseconds(lambda e=e, k=key: QTest.keyClick(e, k)) for e in (view, bare)] for key in "abcdefghijk"]
    own, peer = map(median, zip(*letters, strict=True))
    print(f"A letter in a cell: {own:.0f} ms, {own / peer:.2f} times the bare editor's")
    print(f"Storing it: {milliseconds(binding.flush):.0f} ms")
    print(f"Tab: {milliseconds(lambda: QTest.keyClick(view, Qt.Key.Key_Tab)):.0f} ms")
    for command in ("row-below", "delete-row", "undo", "column-after"):
        print(f"{command}: {milliseconds(lambda command=command: window.run(command)):.0f} ms")
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["REDRAFT_HOME"] = scratch
        main(Path(scratch))
