"""Stands in for another computer on the same share."""

import os
import time
from contextlib import contextmanager
from unittest import mock

from editor.store.lock import STALE_SECONDS, lock_of


@contextmanager
def on_another_computer():
    with mock.patch("socket.gethostname", return_value="WARD-7"), mock.patch("getpass.getuser", return_value="ann"):
        yield


def fall_silent(job):
    os.utime(lock_of(job), (time.time() - STALE_SECONDS - 1,) * 2)
