import docx
import pytest

from editor import Job
from editor.archive.harvest import harvest_archive
from editor.archive.harvest_folder import open_harvest
from editor.archive.local import LocalExecutor
from editor.document.source import Recording, Source, SourceSegment
from editor.importers.kaldi.audio import parse_audio_entry
from editor.job.creating import create_job
from lattice.base.errors import RedraftError
from lattice.base.progress import Cancelled
from tests.support.archives import ASPIRIN, INSULIN, LIBRARY, QUESTIONS, WRITTEN, dictate, record, tables
from tests.support.commands import redraft
from tests.support.jobs import sentence
from tests.support.lattices import lattice_from
from tests.support.sphinx import needs_sphinx

pytestmark = needs_sphinx


def harvest(archive, output, **options):
    warnings = []
    return harvest_archive(archive, output, LocalExecutor(1), warn=warnings.append, **options), warnings


def test_an_archive_becomes_a_kaldi_folder_and_what_is_bad_is_named(tmp_path, capsys):
    archive, output = tmp_path / "office", tmp_path / "data"
    dictate(archive / "Dr A" / "it's 1.wav", ASPIRIN)
    dictate(archive / "b.wav", LIBRARY, text="She works in a zorblatter and lives with her husband.")
    record(archive / "c.wav", INSULIN)
    word_file = docx.Document()
    word_file.add_paragraph(WRITTEN[INSULIN])
    word_file.save(archive / "c.docx")
    (archive / "utt2spk").write_text("c Dr\n")
    dictate(archive / "mixed-up.wav", QUESTIONS, text="Both ships sailed north before winter closed every harbour.")
    dictate(archive / "broken.wav", QUESTIONS).write_bytes(b"not sound")
    record(archive / "lone.wav", QUESTIONS)

    assert redraft("harvest", archive, "-o", output) == 0

    printed = capsys.readouterr()
    assert all(name in printed.err for name in ("mixed-up.final.txt", "broken.wav", "lone.wav"))
    assert [line.split(":")[0] for line in printed.out.splitlines()[:3]] == ["Dr", "Dr_A", "office"]
    lines = {name: data.splitlines() for name, data in tables(output).items()}
    assert all(lines[name] == sorted(lines[name]) for name in ("wav.scp", "segments", "text", "utt2spk", "spk2utt"))
    assert lines["utt2spk"] == sorted(lines["utt2spk"], key=lambda line: line.split()[1])
    data = open_harvest(output)
    insulin, aspirin, library = utterances = list(data.utterances())
    assert all(len(one.weights) == round((one.end - one.start) * 100) - 2 for one in utterances)
    assert "takes aspirin seventy five milligrams daily" in " ".join(aspirin.words)
    assert parse_audio_entry(lines["wav.scp"][1].decode().split(None, 1)[1]).name == str(library.audio)
    assert insulin.weights[:300].all() and 0.5 < library.weights.mean() < 0.9
    marks = [line.decode().split() for line in lines["marks.ctm"] if line.startswith(b"office")]
    doubted = [
        (round(float(start) * 100), round(float(length) * 100)) for _, _, start, length, _, ok in marks if ok == "0"
    ]
    assert doubted and not any(library.weights[start - 1 : start + length + 1].any() for start, length in doubted)
    assert list(data.lexicon()) == ["zorblatter"]
    assert ("Dr", "she also takes ten units of insulin every evening") in [
        (s, " ".join(w)) for s, w in data.documents()
    ]


def test_a_stopped_harvest_resumes_and_a_changed_document_is_done_again(tmp_path):
    archive, output = tmp_path / "office", tmp_path / "data"
    dictate(archive / "a.wav", QUESTIONS)
    dictate(archive / "b.wav", INSULIN)

    def stop_after_one(activity, share):
        if list(output.glob(".harvest/*.json")):
            raise Cancelled

    with pytest.raises(Cancelled):
        harvest(archive, output, progress=stop_after_one)
    assert harvest(archive, output)[0].resumed == 1
    whole = tables(output)
    assert (harvest(archive, output)[0].resumed, tables(output)) == (2, whole)
    (archive / "b.final.txt").write_text("She also takes 10 units of insulin every morning.")
    assert harvest(archive, output)[0].resumed == 1
    assert b"morning" in tables(output)["documents.txt"]


def test_only_finished_jobs_are_harvested_under_their_speakers(tmp_path):
    audio = record(tmp_path / "office" / "talk.wav", QUESTIONS, LIBRARY)
    segments = [
        SourceSegment(who, "talk", start, 3.8, lattice_from(sentence(WRITTEN[said].lower().rstrip("."))), who)
        for who, start, said in (("zoe", 0.0, QUESTIONS), ("amy", 3.9, LIBRARY))
    ]
    job = audio.with_suffix(".redraft")
    create_job(job, Source("Talk", [Recording("talk", audio)], segments), profile=None)
    warnings = []
    with pytest.raises(RedraftError, match="no finished job"):
        harvest_archive(job.parent, tmp_path / "data", LocalExecutor(1), warn=warnings.append)
    assert "not finished" in warnings[0]
    with Job.open(job) as opened:
        for segment in opened.segment_ids:
            opened.confirm(segment)

    assert harvest(job.parent, tmp_path / "data")[1] == []

    data = open_harvest(tmp_path / "data")
    assert [(one.speaker, one.words[1]) for one in data.utterances()] == [("amy", "works"), ("zoe", "brought")]
    assert [(speaker, words[1]) for speaker, words in data.documents()] == [("amy", "works"), ("zoe", "brought")]


def test_another_data_folder_is_never_written_over(tmp_path):
    dictate(tmp_path / "office" / "a.wav", QUESTIONS)
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "text").write_text("precious")
    with pytest.raises(RedraftError, match="already holds other files"):
        harvest(tmp_path / "office", tmp_path / "data")
    assert tables(tmp_path / "data") == {"text": b"precious"}
    with pytest.raises(RedraftError, match="not a folder made by"):
        open_harvest(tmp_path / "data")
