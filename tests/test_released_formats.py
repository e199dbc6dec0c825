"""Files stored by each release open whole in this one. The files in released/ are never changed."""

import shutil
from pathlib import Path

import pytest

from editor.assist import carry_over
from editor.document.details import Details
from editor.document.paragraphs import paragraphs_of
from editor.folders import config_folder, data_folder
from editor.job.editing import EditingJob
from editor.settings import load_settings
from editor.ui.shell.keymap import load_keymap


@pytest.fixture(params=sorted((Path(__file__).parent / "released").iterdir()), ids=lambda folder: folder.name)
def release(request):
    return request.param


def test_a_job_has_its_text_structure_lattices_verdicts_and_history(release, tmp_path):
    with EditingJob.open(shutil.copy(release / "job.sqlite", tmp_path / "a.redraft")) as job:
        assert (job.words("s1")[1], job.words("s2")[0], Details.of(job.facts).title) == ("bill", "Hughie", "Budget")
        assert paragraphs_of(job.document.segments)[0].speaker == "Speaker"
        assert job.alternatives("s3", 1)[0].words[0].lower() == "bill"
        assert job.completions("s3", 0, "met") == ["Metformin"]
        assert job.document.segments[0].confirmed and job.document.segments[0].refusals[0].new == ("read",)
        assert [job.undo() for _ in range(6)] == [True] * 5 + [False]
        assert job.document.segments == job.store.drafts()


def test_settings_keys_and_memory_are_read(release, qapp):
    for name in ("settings.json", "keymap.json"):
        shutil.copy(release / name, config_folder())
    shutil.copy(release / "memory.sqlite", data_folder())
    (settings, trouble), (keymap, key_trouble) = load_settings(), load_keymap()
    assert (settings.theme, settings.speed, settings.roster, trouble) == ("dark", 1.5, ["Ann Lee"], None)
    assert (keymap.holder("Ctrl+9"), keymap.holder("Esc"), key_trouble) == ("bold", "play", None)
    assert carry_over.recall("parliament").lesson.fixes[("hugh",), ("hughie",)] == 1
