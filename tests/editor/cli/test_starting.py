"""What is imported on the way to each command's first result. tests/benchmarks/starting.py has the times."""

import json
import os
import subprocess
import sys
from contextlib import closing
from pathlib import Path

from editor import Job, workspace
from editor.importers import demos
from editor.store.schema import job_id_at
from editor.store.store import Store
from lattice.base.progress import no_progress

ROOT = Path(__file__).parents[3]
MAIN = "from editor.cli.app import main; main"
NOT_FOR_EDITING = (
    *("numba", "llvmlite", "typer", "pydantic", "yaml", "docx", "onnxruntime", "pocketsphinx", "numpy.ma"),
    *("editor.importers.detection", "editor.exporters", "models.draft.profile", "models.draft.training"),
    "PySide6.QtPrintSupport",
)


def run(*arguments):
    settings = os.environ | {"LETTER": "§", "WATCHED_SECONDS": "0"}
    done = subprocess.run([sys.executable, *arguments], cwd=ROOT, env=settings, capture_output=True, check=True)
    return json.loads(done.stdout.splitlines()[-1])


def imported_by(code):
    ending = "import atexit, json, sys; atexit.register(lambda: print(json.dumps([*sys.modules])))"
    return run("-c", f"{ending}\n{code}")


def among(modules, *packages):
    return [package for package in packages if package in modules]


def test_help_and_the_packages_themselves_load_no_numpy():
    modules = imported_by(f"import lattice, editor; editor.RedraftError; {MAIN}(['--help'])")
    assert among(modules, "editor.cli.app", "numpy", "PySide6") == ["editor.cli.app"]


def test_the_window_and_the_recognisers_process_start_without_what_a_job_needs():
    modules = imported_by("import editor.ui.shell.recovery.faults, editor.ui.shell.window_geometry")
    assert not among(modules, *NOT_FOR_EDITING, "av", "models", "editor.document", "editor.store.store")
    assert not among(imported_by("import editor.recognition.answering"), "numba", "editor.job", "PySide6")


def test_a_small_decode_is_imported_and_typed_in_without_the_compiler(tmp_path):
    job = str(tmp_path / "a.redraft")
    # However busy the machine is, since the choice goes by the time that loops have taken.
    patient = "from lattice.base import compiled; compiled._PATIENCE_SECONDS *= 10"
    importing = f"{patient}; {MAIN}(['import', 'resources/demo/medical', '-o', {job!r}])"
    assert not among(imported_by(importing), "numba", "PySide6")
    noted = run("-m", "tests.benchmarks.starting_probe", job)
    assert not among(noted["modules"], *NOT_FOR_EDITING)
    with Job.open(job) as opened:
        assert "§" in opened.words(opened.segment_ids[0])[0]


def test_a_demo_is_drafted_once_and_each_copy_is_a_job_of_its_own(tmp_path, monkeypatch):
    drafted, draft = [], demos._draft
    monkeypatch.setattr(demos, "_draft", lambda *arguments: drafted.append(draft(*arguments)))
    first, second = (workspace.demo_job("medical", tmp_path / name, no_progress) for name in ("a", "b/deeper"))
    assert len(drafted) == 1 and job_id_at(first) != job_id_at(second)
    with Job.open(first) as one, Job.open(second) as other:
        assert [*map(one.words, one.segment_ids)] == [*map(other.words, other.segment_ids)]
        assert one._store.recordings() == other._store.recordings()
    (kept,) = (Path(os.environ["REDRAFT_HOME"]) / "cache" / "demos").iterdir()
    kept.write_bytes(kept.read_bytes()[:9000])
    Job.open(workspace.demo_job("medical", tmp_path / "c", no_progress)).close()
    assert len(drafted) == 2


def test_a_demo_job_finds_its_audio_after_an_upgrade(tmp_path):
    with closing(Store(workspace.demo_job("medical", tmp_path, no_progress))) as store:
        (shipped,) = store.recordings()
        store.relink({0: tmp_path / "env-gone" / "resources" / "demo" / "medical" / "medical.ogg"})
        assert store.recordings()[0].path.samefile(shipped.path)
