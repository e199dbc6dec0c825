from importlib.resources import files

from editor.document.source import Recording, Source, SourceSegment
from editor.importers import recording
from editor.settings import load_settings
from models.speech.adaptation.manifest import Manifest, write_manifest
from tests.support.jobs import BILL
from tests.support.lattices import lattice_from
from tests.support.sphinx import needs_sphinx

pytestmark = needs_sphinx


def test_a_model_tied_to_a_speaker_recognises_their_recording_and_is_remembered(typist, tmp_path, monkeypatch):
    used = []

    def recognise(path, *, model, all_cores, progress):
        used.append(model)
        return Source("talk", [Recording("talk", path)], [SourceSegment("s1", "talk", 0, 2, lattice_from(BILL))])

    monkeypatch.setattr(recording, "transcribe_recording", recognise)
    (model := tmp_path / "model").mkdir()
    typist.window.opener.offer(next((files("resources") / "demo/medical").glob("*.ogg")))
    typist.wait()
    dialog = typist.dialog()
    dialog.recogniser.engine.setCurrentIndex(dialog.recogniser.engine.findData("sphinx"))
    speakers = dialog.recogniser.speaker
    speakers.tie(model)
    assert speakers.isVisible() and "is not a model" in speakers.problem.text()
    for name in ("mdef", "means", "variances", "transition_matrices", "feat.params"):
        (model / name).touch()
    write_manifest(Manifest("Dr Rao", "mmi", 60.0, 100, 20, 10), model)
    speakers.tie(model)
    dialog.accept()
    typist.wait()
    assert (used, typist.page.job.document.placements[0].speaker) == ([model], "Dr Rao")
    settings = load_settings()[0]
    assert (settings.engine, settings.speaker_models) == ("sphinx", {"Dr Rao": str(model)})
