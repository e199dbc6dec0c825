from editor.settings import load_settings
from tests.whisper import DRAFT, ScriptedDecoder, opening_of_demo, tiny_model, whisper_options


def test_proposals_from_hearing_again_appear_by_themselves(typist, monkeypatch, tmp_path):
    decoder = ScriptedDecoder(monkeypatch, {"the bill": "was read twice to day"})
    decoder.free.clear()
    typist.start(DRAFT, **whisper_options(tmp_path))
    typist.fix("bell", "bill")
    assert typist.offers == []
    decoder.free.set()
    typist.until(lambda: typist.offers == [("red", "read")])


def test_the_chosen_engine_is_remembered_and_a_download_needs_a_yes(typist, monkeypatch, tmp_path):
    model, downloads = tiny_model(), []

    def download_model(name, local_files_only=False):
        if local_files_only:
            raise FileNotFoundError(name)
        downloads.append(name)
        return model

    monkeypatch.setattr("faster_whisper.utils.download_model", download_model)
    audio = opening_of_demo(tmp_path / "talk.wav")
    typist.window.opening.offer(audio)
    typist.wait()
    dialog = typist.dialog()
    dialog.recogniser.engine.setCurrentIndex(1)
    assert dialog.recogniser.model.isVisible()
    dialog.recogniser.model.setText("tiny.en")
    dialog.accept()
    typist.wait()
    assert "tiny.en is not on this computer" in typist.labels()[0]
    typist.dialog().reject()
    typist.back()
    settings = load_settings()[0]
    assert (settings.engine, settings.whisper_model, downloads, typist.page) == ("whisper", "tiny.en", [], None)
    typist.open(audio)
    typist.dialog().accept()
    typist.back()
    assert downloads == ["tiny.en"]
    assert "important debate." in typist.text
