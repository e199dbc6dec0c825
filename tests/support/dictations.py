"""Dictations in subtitle files, and the jobs that the window makes of them."""

import os

from editor import workspace
from editor.importers.detection import ImportOptions, read_source
from lattice.base.progress import no_progress


def dictation(path, text):
    path.write_text(f"1\n00:00:00,000 --> 00:00:02,000\n{text}\n")
    os.utime(path, (0, 0))
    return path


def job_for(source):
    folder = source.parent / "jobs"
    return workspace.job_for(source, folder, lambda _: read_source(source, ImportOptions()), None, no_progress)
