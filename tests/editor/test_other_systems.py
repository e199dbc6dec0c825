"""What Windows and macOS do to names and to programs without a console."""

import subprocess
import sys
import unicodedata
from pathlib import Path

import pytest

from editor.importers.placing import audio_for
from editor.office.queue.listing import Query, listed
from editor.office.queue.survey import Survey
from tests.editor.audio.sounds import noise, write_wav
from tests.support.sphinx import needs_sphinx
from tests.support.whisper import opening_of_demo

RECOGNISE = """
import sys
from pathlib import Path
sys.stdin = sys.stdout = sys.stderr = None
from editor.importers.recognising import Recogniser
source = Recogniser(sys.argv[1], speakers=1).recognise(sound := Path(sys.argv[2]))
sound.with_suffix(".txt").write_text(" ".join(source.segments[-1].lattice.best_path().words), "utf-8")
"""


def test_audio_is_found_whichever_way_its_accents_are_stored(tmp_path):
    sound = write_wav(tmp_path / unicodedata.normalize("NFD", "José.wav"), noise(800), 8000)
    assert audio_for(tmp_path / "José.srt", None).samefile(sound)


def test_the_notes_that_a_mac_leaves_on_a_share_are_not_listed_as_work(tmp_path):
    for name in ("a.wav", "._a.wav", "._b.redraft"):
        (tmp_path / name).touch()
    Survey(tmp_path).look()
    assert [entry.title for entry in listed(Query(), "ann", None)] == ["a.wav"]


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows has a Python without a console")
@pytest.mark.parametrize("engine", ["whisper", pytest.param("sphinx", marks=needs_sphinx)])
def test_recognisers_work_without_a_console(tmp_path, engine):
    command = [Path(sys.executable).with_name("pythonw.exe"), "-c", RECOGNISE, engine, tmp_path / "é.wav"]
    opening_of_demo(tmp_path / "é.wav")
    subprocess.run(command, cwd=Path(__file__).parents[2], check=True, creationflags=subprocess.DETACHED_PROCESS)
    assert "debate" in (tmp_path / "é.txt").read_text("utf-8")
