"""Files stored by each release open whole in this one. The files in released/ are never changed."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from editor.archive.harvest_folder import open_harvest
from editor.archive.material import gather_material
from editor.archive.yields import load_yield
from editor.assist import carry_over
from editor.audio.decoding import decode, to_mono
from editor.document.details import Details
from editor.document.paragraphs import paragraphs_of
from editor.document.stages import hand_overs
from editor.folders import config_folder, data_folder
from editor.importers.job_json import create_job_from_json, is_job_json
from editor.job.editing import EditingJob
from editor.review.verdicts import Verdicts
from editor.settings import load_settings
from editor.ui.shell.keymap import load_keymap
from editor.writing.abbreviations import Entry, load_entries
from models.draft.profile import Profile
from models.draft.stream import Heard
from models.speech.adaptation.acoustic_model import read_model
from models.speech.adaptation.manifest import Manifest, read_language, read_manifest
from models.speech.sphinx.library import built_in_model
from models.speech.sphinx.paths import scratch_folder
from models.speech.sphinx.recogniser import SphinxRecogniser, check_model
from models.text.formatter import as_text
from tests.editor.review.office import changes_of, told
from tests.support.commands import redraft
from tests.support.sphinx import needs_sphinx

RELEASED = Path(__file__).parent / "released"


@pytest.fixture(params=[file.parent for file in sorted(RELEASED.glob("*/keymap.json"))], ids=lambda one: one.name)
def release(request):
    return request.param


@pytest.mark.parametrize("file", sorted(RELEASED.glob("*/job.sqlite")), ids=lambda file: file.parent.name)
def test_a_job_has_its_text_structure_lattices_verdicts_and_history(file, tmp_path):
    """Those of formats 2 and 3 were copied while open, and have every kind of change appended."""
    with EditingJob.open(shutil.copy(file, tmp_path / "a.redraft")) as job:
        assert (job.words("s1")[1], job.words("s2")[0], Details.of(job.facts).title) == ("bill", "Hughie", "Budget")
        assert paragraphs_of(job.document.segments)[0].speaker == "Speaker"
        assert job.alternatives("s3", 1)[0].words[0].lower() == "bill"
        assert job.completions("s3", 0, "met") == ["Metformin"]
        assert job.document.segments[0].confirmed and job.document.segments[0].refusals[0].new == ("read",)
        steps = 13 if file.parent.name == "3" else 5
        assert [job.undo() for _ in range(steps + 1)] == [True] * steps + [False]
        assert job.document.segments == job.store.drafts()


def test_a_job_has_its_hand_overs_authors_verdicts_and_an_offices_structure(tmp_path):
    with EditingJob.open(shutil.copy(RELEASED / "3" / "job.sqlite", tmp_path / "a.redraft")) as job:
        assert [(one.stage, one.who, one.note) for one in hand_overs(job.facts)] == [
            ("typed", "Ann Lee", "Check the dose"),
            ("in review", "Ben", ""),
            ("returned", "Ben", "It is ten"),
        ]
        assert told(job, 0) == [("20", "10", "Ben undid a step"), ("140", "141", "Ben typed")]
        judges = list(map(Verdicts(job.facts, "Cy").accepted_by, changes_of(job)))
        assert (judges[:2], set(judges[2:])) == (["Ben", "Ben"], {None})
        _, heading, *cells, bullet, quotation = paragraphs_of(job.document.segments)
        assert [cell.cell[:2] for cell in cells] == [(0, 0), (0, 1), (1, 0), (1, 1)]
        assert heading.is_minor and bullet.is_bullet and quotation.is_quotation and quotation.text == "Order\nagain"


def test_settings_with_a_name_are_read():
    shutil.copy(RELEASED / "3" / "settings.json", config_folder())
    settings, trouble = load_settings()
    assert (settings.name, settings.theme, settings.spelling, trouble) == ("Ann Lee", "dark", "en_GB", None)
    assert (settings.speed, settings.rosters) == (1.5, {"parliament": ["Ann Lee"]})


def test_settings_keys_and_memory_are_read(release, qapp):
    for name in ("settings.json", "keymap.json"):
        shutil.copy(release / name, config_folder())
    shutil.copy(release / "memory.sqlite", data_folder())
    (settings, trouble), (keymap, key_trouble) = load_settings(), load_keymap()
    assert (settings.theme, settings.speed, trouble) == ("dark", 1.5, None)
    assert settings.rosters == {"parliament": ["Ann Lee"]}
    assert (keymap.holder("Ctrl+9"), keymap.holder("Esc"), key_trouble) == ("bold", "play", None)
    assert carry_over.recall("parliament").lesson.fixes[("hugh",), ("hughie",)] == 1


def test_a_json_export_becomes_a_job_with_its_details_structure_times_and_audio(release, tmp_path):
    assert is_job_json(release / "export.json")
    create_job_from_json(release / "export.json", tmp_path / "a.redraft")
    with EditingJob.open(tmp_path / "a.redraft") as job:
        details, tokens = Details.of(job.facts), job.document.segments[0].tokens
        assert (details.title, details.date, details.patient) == ("Review", "2031-01-31", "Ann")
        assert job.facts["finished"]
        assert " ".join(job.words("s1")) == (
            "Thank you for coming. Medications Aspirin daily Insulin ten Again Fifth Plan: rest"
        )
        assert paragraphs_of(job.document.segments)[0].speaker == "Dr Lee"
        assert {"heading", "item", "number=5", "speaker=Ann"} <= {tag for token in tokens for tag in token.tags}
        tags = {token.text: token.tags for token in tokens}
        assert (tags["daily"], tags["rest"], tags["ten"]) == (("bold",), ("italic",), ("query=Ten or two?",))
        assert (tokens[-1].spoken[0].start, tokens[-1].spoken[0].end) == pytest.approx((3.6, 3.9))
        assert job.store.recordings()[0].path.samefile(release / "harvest" / "visit.ogg")


def test_abbreviations_and_templates_are_read(release):
    shutil.copy(release / "abbreviations.json", config_folder())
    assert load_entries() == [
        Entry("bp", "blood pressure"),
        Entry("MdP", "Ménière’s disease, probable"),
        Entry("", "Dear colleague,\n\nThank you for seeing this patient.", "Referral"),
    ]


@pytest.mark.parametrize("method", ["joint", "rules"])
def test_a_profile_drafts_with_its_edits_headings_marks_and_speakers(release, method):
    """Its punctuation network has the full shape, but most weights are zero so that the file is small."""
    profile = Profile.load(release / "profiles" / method)
    said = "history she had um a cva in the spring she is well but tired plan review in two weeks end of dictation"
    assert (profile.language.name, profile.transformer.method, profile.vocabulary["stroke"]) == ("en", method, 4)
    for speaker, illness in (("ann", "CVA"), ("bo", "stroke")):
        assert as_text(profile.draft([Heard(word) for word in said.split()], speaker=speaker)) == (
            f"HISTORY:\n\nShe had a {illness} in the spring. She is well, but tired.\n\nPLAN:\n\nReview in 2 weeks.\n"
        )


def test_a_profile_of_characters_corrects_a_line(release):
    assert (
        Profile.load(release / "profiles" / "characters").characters.correct("今日は転機がいい") == "今日は天気がいい"
    )


def test_a_harvest_has_its_speech_weights_documents_lexicon_and_yields(release):
    """Its synthetic recording lies inside it, and its tables name that by a relative path, so that it can move."""
    folder = open_harvest(release / "harvest")
    (utterance,) = folder.utterances()
    assert (utterance.speaker, utterance.start, utterance.end) == ("ann", 0, 5.79)
    assert utterance.words[:6] == ["the", "patient", "came", "to", "the", "clinic"]
    assert (len(utterance.weights), utterance.weights[50], utterance.weights[450]) == (577, 1, 0)
    material = gather_material(folder)
    assert material.sentences["she", "takes", "zorblat", "twice", "a", "day"] == 1
    assert material.pronunciations == {"zorblat": "Z AO R B L EY T"}
    assert [len(spoken.samples) for spoken in (*material.training, *material.held_back)] == [92_640]
    (kept,) = map(load_yield, (folder.path / ".harvest").iterdir())
    assert [word.word for word in kept.utterances[0].words] == utterance.words
    assert kept.lexicon == material.pronunciations


@needs_sphinx
def test_a_speaker_model_is_read_and_recognises_its_speaker(release, tmp_path):
    """It was adapted from a base of 8 Gaussians a codebook, to be small. PocketSphinx's own files are not kept."""
    model = shutil.copytree(release / "speaker-model", tmp_path / "model")
    for name in ("mdef", "transition_matrices", "feat.params", "noisedict"):
        shutil.copy(built_in_model() / name, model)
    check_model(model)
    assert read_manifest(model) == Manifest("ann", "mmi", 42.7, 19, 2, 0)
    language = read_language(model)
    assert (language.pronunciations, language.share) == ({"zorblat": "Z AO R B L EY T"}, 0.05)
    assert language.counts["she", "takes", "zorblat"] == 1
    assert read_model(model).means.shape == (42, 3, 8, 13)
    sound = to_mono(np.concatenate(list(decode(release / "harvest" / "visit.ogg", 16000))))
    with scratch_folder() as scratch:
        heard = SphinxRecogniser(model, scratch / "lattice").recognise(sound).decoder_words
    assert "the patient came to the clinic" in " ".join(heard)


def test_a_document_keeps_the_identifier_that_it_was_exported_with(tmp_path):
    job = shutil.copy(RELEASED / "2" / "job.sqlite", tmp_path / "a.redraft")
    assert redraft("export", job, "-o", tmp_path / "a.json", "--format", "fhir") == 0
    assert "urn:uuid:f7169db8-6cab-5d63-b5f1-a776128bf007" in (tmp_path / "a.json").read_text(encoding="utf-8")


def test_an_export_with_a_table_opens_whole(tmp_path):
    assert redraft("import", RELEASED / "3" / "export.json", "-o", tmp_path / "a.redraft") == 0
    assert redraft("export", tmp_path / "a.redraft", "-o", tmp_path / "a.html") == 0
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert 'lang="en-GB"' in page and "HbA<sub>1c</sub>" in page and page.count("<td") == 9
