"""Stand-ins for both recognisers, for tests of which one is chosen and what it is told."""

from editor.document.source import Recording, Source, SourceSegment
from models.speech.whisper.catalogue import model_reference
from tests.support.jobs import BILL
from tests.support.lattices import lattice_from


def note_recognitions(monkeypatch):
    """The list to which each recognition adds its engine, its model and, for Whisper, its options."""
    calls = []

    def heard(path):
        return Source("talk", [Recording("talk", path)], [SourceSegment("s1", "talk", 0, 2, lattice_from(BILL))])

    def whisper(path, model, progress, *, profile, glossary, speakers, language):
        calls.append(("whisper", model_reference(model), profile, list(glossary), speakers, language))
        return heard(path)

    def sphinx(path, *, model, all_cores, progress):
        calls.append(("sphinx", model))
        return heard(path)

    monkeypatch.setattr("editor.importers.whisper_recording.transcribe_with_whisper", whisper)
    monkeypatch.setattr("editor.importers.recording.transcribe_recording", sphinx)
    return calls
