import shutil
import sys

import pytest
from PySide6.QtGui import QPageRanges
from PySide6.QtPrintSupport import QPrinter, QPrinterInfo
from PySide6.QtWidgets import QLineEdit, QSpinBox

from editor.exporters.typesetting.printing import print_job
from lattice.base.errors import RedraftError
from lattice.base.progress import Cancelled
from tests.editor.exporters.samples import exported, job_with, line, pdf_pages

pytestmark = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler")


@pytest.fixture
def job(qapp, tmp_path, monkeypatch):
    """Of three pages, on a computer with no printers."""
    monkeypatch.setenv("CUPS_SERVER", str(tmp_path / "no-printers"))
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", f"unix:path={tmp_path}/no-bus")
    monkeypatch.setattr(QPrinterInfo, "availablePrinterNames", list)
    return job_with(tmp_path, [token for n in range(75) for token in line(f"line{n}")])


def printer_to(file, pages="", copies=1):
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setOutputFormat(QPrinter.OutputFormat.PdfFormat)
    printer.setOutputFileName(str(file))
    printer.setCopyCount(copies)
    if pages:
        printer.setPrintRange(QPrinter.PrintRange.PageRange)
        printer.setPageRanges(QPageRanges.fromString(pages))
    return printer


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have dialogs of their own")
def test_the_dialog_prints_the_pdfs_pages_to_a_file(typist, job, tmp_path):
    typist.open(job)
    typist.press("Ctrl+Shift+P")
    dialog = typist.dialog()
    assert "No printer is set up" in typist.window.notice.text
    dialog.findChild(QLineEdit, "filename").setText(str(tmp_path / "printed.pdf"))
    dialog.findChild(QSpinBox, "copies").setValue(2)
    dialog.accept()
    typist.back()
    assert pdf_pages(tmp_path / "printed.pdf") == pdf_pages(exported(job, "pdf")) * 2
    assert "Printed 2 copies of 3 pages" in typist.window.notice.text
    assert "every page reads “Draft”" in typist.window.notice.text


def test_ranges_and_copies(job, tmp_path):
    printer = printer_to(tmp_path / "a.pdf", "1,3-9", copies=2)
    printer.setCollateCopies(False)
    print_job(job, printer)
    assert [(page[0], page[-1]) for page in pdf_pages(tmp_path / "a.pdf")] == [("Draft", n) for n in "1133"]
    with pytest.raises(RedraftError, match="ends on page 3"):
        print_job(job, printer_to(tmp_path / "b.pdf", "4-5"))


def test_a_cancelled_print_leaves_no_file_and_none_replaces_the_job(job, tmp_path):
    def cancel(activity, share):
        if activity == "Printing" and share:
            raise Cancelled

    before = set(tmp_path.iterdir())
    with pytest.raises(Cancelled):
        print_job(job, printer_to(tmp_path / "a.pdf"), cancel)
    with pytest.raises(RedraftError, match="never written over a job"):
        print_job(job, printer_to(job))
    assert set(tmp_path.iterdir()) == before
