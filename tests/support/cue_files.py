"""Subtitle files with odd characters or in code pages, for the command line."""

import pytest

from editor import Job
from editor.job.editing import EditingJob
from tests.support.commands import redraft


def one_cue(*texts, seconds=5):
    cue = "{}\n00:00:{:06.3f} --> 00:00:{:06.3f}\n{}\n\n".format
    return "".join(cue(at + 1, at * seconds, (at + 1) * seconds, text) for at, text in enumerate(texts))


@pytest.fixture
def imported(tmp_path, capsys):
    def text_and_messages(content, *options):
        (source := tmp_path / "talk.dat").write_bytes(content if isinstance(content, bytes) else content.encode())
        (path := tmp_path / "talk.redraft").unlink(missing_ok=True)
        assert redraft("import", source, "-o", path, "--verbatim", *options) == 0
        with EditingJob.open(path) as job:
            return job.document.text, "".join(capsys.readouterr())

    return text_and_messages


POLISH, UNSURE = "dzień dobry pani wiśniewska głowa boli od środy", "Doğan".encode("cp1254")


CUE = b"1\n00:00:01,000 --> 00:00:02,000\n%b\n"


def written(folder, files):
    for name, data in files.items():
        (folder / name).write_bytes(data)
    return folder / next(iter(files))


def words_of(path):
    with Job.open(path) as job:
        return [word for segment in job.segment_ids for word in job.words(segment)]
