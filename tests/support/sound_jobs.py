"""A job with real speech for its audio."""

from importlib.resources import files
from pathlib import Path

import numpy as np
import pytest

from editor.audio.decoding import decode, to_mono
from tests.editor.audio.sounds import write_wav
from tests.support.jobs import BILL, make_job

RATE = 16000


def speech(name):
    path = Path(str(files("resources") / "demo" / name / f"{name}.ogg"))
    return to_mono(np.concatenate(list(decode(path, RATE))))[: 30 * RATE]


@pytest.fixture
def job(tmp_path):
    return make_job(tmp_path / "a.redraft", BILL, audio=write_wav(tmp_path / "a.wav", speech("medical"), RATE))
