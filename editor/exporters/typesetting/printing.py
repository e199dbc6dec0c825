"""The PDF's pages on a printer."""

from pathlib import Path

from PySide6.QtCore import QPointF, QSizeF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtPrintSupport import QPrinter

from editor.exporters.formats import PDF, read_for_export
from editor.exporters.pdf import caveat
from editor.exporters.transcript import Options
from editor.exporters.typesetting.pages import Pages
from editor.files import written_atomically
from editor.store.store import Store
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress, no_progress


def print_job(job: Path | Store, printer: QPrinter, progress: Progress = no_progress) -> tuple[str, str]:
    """Returns what was done, and what else the user must be told. Printing to a file is as safe as exporting."""
    to_file = printer.outputFormat() == QPrinter.OutputFormat.PdfFormat
    file = Path(printer.outputFileName()) if to_file else None
    transcript, caveats = read_for_export(job, file, PDF, Options())
    pages = Pages(transcript, progress)
    sheets = _sheets(printer, len(pages))
    if file:
        with written_atomically(file) as scratch:
            printer.setOutputFileName(str(scratch))
            _send(pages, sheets, printer, str(file), progress)
        count, copies = len(set(sheets)), printer.copyCount()
        done = f"Printed {f'{copies} copies of ' * (copies > 1)}{count} page{'s' * (count > 1)} to {file}"
    else:
        _send(pages, sheets, printer, printer.printerName(), progress)
        done = f"Sent to the printer “{printer.printerName()}”."  # CUPS may yet pick pages, so they are not counted.
    return done, " ".join(filter(None, (*caveats, caveat(transcript))))


def _sheets(printer: QPrinter, count: int) -> list[int]:
    """The pages in the order in which they are sent. Copies are made here only where the system does not make them."""
    ranges = printer.pageRanges()
    every = printer.printRange() != QPrinter.PrintRange.PageRange or ranges.isEmpty()
    chosen = [page for page in range(count) if every or ranges.contains(page + 1)]
    if not chosen:
        raise RedraftError(f"Nothing was printed: the document ends on page {count}, before page {ranges.firstPage()}.")
    if printer.pageOrder() == QPrinter.PageOrder.LastPageFirst:
        chosen.reverse()
    copies = 1 if printer.supportsMultipleCopies() else printer.copyCount()
    return chosen * copies if printer.collateCopies() else [page for page in chosen for _ in range(copies)]


def _send(pages: Pages, sheets: list[int], printer: QPrinter, name: str, progress: Progress) -> None:
    printer.setFullPage(True)
    painter, failure = QPainter(), RedraftError(f"{name}: the pages could not be printed. Check the printer's queue.")
    if not painter.begin(printer):
        raise failure
    try:
        # On other paper the pages are scaled, so that each holds what it does in the PDF.
        paper = printer.paperRect(QPrinter.Unit.DevicePixel)
        fitted: QSizeF = pages.size.scaled(paper.size(), Qt.AspectRatioMode.KeepAspectRatio)
        scale = fitted.width() / pages.size.width()
        for number, page in enumerate(sheets):
            progress("Printing", number / len(sheets))
            if number and not printer.newPage():
                raise failure
            painter.resetTransform()
            painter.translate(QPointF((paper.width() - fitted.width()) / 2, 0))
            painter.scale(scale, scale)
            pages.paint(painter, page)
    except BaseException:
        printer.abort()  # Qt cannot call back from CUPS the pages that it has painted.
        raise
    finally:
        ended = painter.end()
    if not ended or printer.printerState() == QPrinter.PrinterState.Error:
        raise failure
