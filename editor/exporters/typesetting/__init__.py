"""Sets a transcript on numbered pages, for a PDF or a printer. Needs no display, and works on any thread."""
