import json
import shutil
from dataclasses import asdict
from pathlib import Path

import pytest

from editor.folders import config_folder
from editor.settings import Settings, load_settings
from models.draft.storage import shipped_folder
from models.speech.whisper.catalogue import LISTED_MODELS, model_folder
from tests.support.hub import TOY_MODEL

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
    expected["rosters"] = {"parliament": expected.pop("roster")}
    assert asdict(opened(**stored)).items() >= expected.items()


def test_whoever_used_the_former_default_model_keeps_it(hub):
    hub.models[LISTED_MODELS["small.en"].repository] = TOY_MODEL
    model_folder("small.en", download=True)
    assert opened(engine="whisper").whisper_model == "small.en"
    assert opened(engine="whisper", format=2).whisper_model == ""


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("profile", ["parliament", "medical"])
def test_the_one_roster_goes_to_the_typists_usual_work_and_stays_there(version, profile):
    settings = opened(format=version, profile=profile)
    settings.profile = "another"
    settings.save()
    assert load_settings()[0].rosters == {profile: ["Ann Lee"]}


def test_a_folder_has_the_kind_that_it_was_trained_from_or_else_its_own(tmp_path):
    shutil.copytree(shipped_folder("medical"), tmp_path / "clinic")
    assert opened(profile=str(tmp_path / "clinic")).rosters == {"medical": ["Ann Lee"]}
    assert opened(profile=str(tmp_path / "court")).rosters == {str(tmp_path / "court"): ["Ann Lee"]}


def test_choosing_pocketsphinx_now_is_kept():
    Settings(engine="sphinx").save()
    assert json.loads((config_folder() / "settings.json").read_text())["format"] == 3
    assert load_settings() == (Settings(engine="sphinx"), None)
