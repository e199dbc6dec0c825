"""Shows the system's print dialog, and prints in the background."""

from __future__ import annotations

import sys

from PySide6.QtCore import Qt
from PySide6.QtPrintSupport import QAbstractPrintDialog, QPrintDialog, QPrinter, QPrinterInfo
from PySide6.QtWidgets import QDialog

from editor.exporters.language import document_language
from editor.exporters.paper import paper_for
from editor.exporters.typesetting.pdf_file import page_size
from editor.exporters.typesetting.printing import print_job
from editor.office.queue.finish import finished_as
from editor.ui.shell.bars import Notice
from editor.ui.shell.export_dialog import first_folder, job_as_shown, note_sent_by_hand
from editor.ui.shell.job_page import JobPage
from editor.ui.shell.tasks import Tasks

_NO_PRINTER = "No printer is set up on this computer. Add one in the system's settings, or make a PDF instead."


def ask_to_print(page: JobPage, notice: Notice, tasks: Tasks) -> None:
    def start() -> None:
        shown, finished = job_as_shown(page), finished_as(page.job.facts)

        def done(told: tuple[str, str]) -> None:
            notice.say("\n".join(told).strip(), warning=bool(told[1]))
            note_sent_by_hand(page.job, finished)

        tasks.start("Printing", lambda progress: print_job(shown, printer, progress), done)

    has_printer = bool(QPrinterInfo.availablePrinterNames())
    if not has_printer:
        notice.warn(_NO_PRINTER)
        if sys.platform == "win32":  # Only its dialog cannot make a PDF.
            return
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName(page.job.path.stem)
    printer.setCreator("Redraft")
    if not has_printer:  # A printer knows best what paper it holds.
        printer.setPageSize(page_size(paper_for(document_language(page.job.facts, page.job.document.text))))
        printer.setOutputFileName(str(first_folder(page.job.path) / f"{page.job.path.stem}.pdf"))
    dialog = QPrintDialog(printer, page)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setOption(QAbstractPrintDialog.PrintDialogOption.PrintPageRange)
    dialog.finished.connect(lambda accepted: start() if accepted else None)
    QDialog.open(dialog)
