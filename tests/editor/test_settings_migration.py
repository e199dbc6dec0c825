import json
from dataclasses import asdict
from pathlib import Path

import pytest

from editor.folders import config_folder
from editor.settings import Settings, load_settings
from models.speech.whisper.catalogue import LISTED_MODELS, model_folder
from tests.hub import TOY_MODEL

RELEASED = json.loads((Path(__file__).parents[1] / "released/1/settings.json").read_text())


def opened(**changes):
    (config_folder() / "settings.json").write_text(json.dumps(RELEASED | changes))
    settings, trouble = load_settings()
    assert trouble is None
    return settings


@pytest.mark.parametrize(
    ("stored", "engine"),
    [
        ({}, "whisper"),
        ({"speaker_models": {"Dr Rao": "/models/rao"}}, "sphinx"),
        ({"engine": "whisper", "speaker_models": {"Dr Rao": "/models/rao"}}, "whisper"),
        ({"engine": "whisper", "whisper_model": "medium"}, "whisper"),
        ({"engine": "whisper"}, "whisper"),
    ],
)
def test_only_the_former_default_engine_changes(stored, engine):
    expected = {name: value for name, value in (RELEASED | stored | {"engine": engine}).items() if name != "format"}
    assert asdict(opened(**stored)).items() >= expected.items()


def test_whoever_used_the_former_default_model_keeps_it(hub):
    hub.models[LISTED_MODELS["small.en"].repository] = TOY_MODEL
    model_folder("small.en", download=True)
    assert opened(engine="whisper").whisper_model == "small.en"
    assert opened(engine="whisper", format=2).whisper_model == ""


def test_choosing_pocketsphinx_now_is_kept():
    Settings(engine="sphinx").save()
    assert json.loads((config_folder() / "settings.json").read_text())["format"] == 2
    assert load_settings() == (Settings(engine="sphinx"), None)
