"""Files that the window opens, at once or slowly."""

import threading

import pytest

from tests.support.jobs import make_job, sentence


@pytest.fixture
def jobs(tmp_path):
    return [make_job(tmp_path / f"{word}.redraft", sentence(word)) for word in ("one", "two", "three")]


@pytest.fixture
def recognised(typist, jobs):
    """Starts a slow opening of the second job, and gives what lets it end."""
    ended = threading.Event()

    def start():
        typist.window.opener.open_job(lambda progress: ended.wait(30) and jobs[1])
        return ended.set

    yield start
    ended.set()
