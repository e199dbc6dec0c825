"""For tests of what Windows does with files."""

import sys
from contextlib import closing

import pytest

from editor.store.store import Store
from tests.support.jobs import BILL, make_job

only_windows = pytest.mark.skipif(sys.platform != "win32", reason="other systems allow it")


@pytest.fixture
def job(tmp_path):
    return make_job(tmp_path / "a.redraft", BILL)


def note(job, text):
    with closing(Store(job, backed_up=True)) as store:
        store.set_facts({"note": text})
