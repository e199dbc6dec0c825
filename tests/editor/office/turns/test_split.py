from contextlib import closing

import numpy as np
import pytest

from editor import Job
from editor.audio.cache import cached_audio
from editor.cli.app import main
from editor.document.details import Details
from editor.document.routing import Routing
from editor.document.source import Recording, Source, SourceSegment
from editor.document.turn import Turn
from editor.job.creating import create_job
from editor.office.intake.arrivals import arrival_of
from editor.office.intake.places import recordings_in
from editor.office.turns.split import split_sitting
from editor.sharing import INTAKE_FOLDER
from editor.store.store import Store
from lattice.base.errors import RedraftError
from lattice.base.progress import Cancelled
from models.draft.stream import Heard
from tests.editor.audio.sounds import write_wav
from tests.support.jobs import BILL, brief, make_job
from tests.support.lattices import lattice_from
from tests.support.sittings import SPEECH, document_of, facts_of, finish, join, make_sitting, split

RATE = 8000


def noise(path, seconds, seed=0):
    return write_wav(path, np.random.default_rng(seed).uniform(-0.3, 0.3, seconds * RATE), RATE)


def sound(path, start=0, stop=1000):
    return cached_audio(path).read(round(start * RATE), round(stop * RATE))


def recordings_of(job):
    with closing(Store(job, read_only=True)) as store:
        return store.recordings()


def test_a_turn_has_its_own_sound_clock_and_routing(tmp_path):
    (tmp_path / INTAKE_FOLDER).mkdir()
    audio = noise(tmp_path / "house.wav", 60)
    facts = {"details": {"clock_offset": 50_400.0, "date": "2031-01-31"}, **Routing("high", 5.0, True).as_facts()}
    sitting = make_sitting(tmp_path / "sitting.redraft", recordings=[Recording("house", audio)], facts=facts)
    made = split(sitting, overlap=5)
    own = facts_of(made.jobs[1])
    turn, details = Turn.of(own), Details.of(own)
    assert (turn.begins, turn.ends, turn.lengths, turn.times()) == ((0, 5), (0, 25), (30,), "14:00:20–14:00:40")
    assert (details.clock_offset, details.date, details.sitting) == (50_415, "2031-01-31", "Sitting")
    assert Routing.of(own) == Routing("high", 5.0, True)
    assert turn.before.endswith("for this") and turn.after.startswith("We are")
    assert np.array_equal(sound(recordings_of(made.jobs[1])[0].path), sound(audio, 15, 45))
    assert document_of(made.jobs[1]).segments[0].spoken[0].start == 5.5
    assert facts_of(sitting)["archived"]
    assert recordings_in(tmp_path) == [audio] and arrival_of(audio, tmp_path) is None
    finish(*made.jobs)
    output, _ = join(made)
    assert recordings_of(output) == recordings_of(sitting)
    assert Details.of(facts_of(output)) == Details.of(facts_of(sitting))


def test_the_overlap_comes_from_the_neighbouring_recordings(tmp_path):
    parts = [Recording(f"part {at}", noise(tmp_path / f"{at}.wav", 10, at)) for at in range(6)]
    sitting = make_sitting(tmp_path / "sitting.redraft", recordings=parts)
    made = split(sitting, overlap=3)
    first, last = (sound(one.path) for one in recordings_of(made.jobs[1]))
    assert np.array_equal(first, np.concatenate([sound(parts[1].path, 7), sound(parts[2].path)]))
    assert np.array_equal(last, np.concatenate([sound(parts[3].path), sound(parts[4].path, 0, 3)]))
    finish(*made.jobs)
    assert document_of(join(made)[0]).segments == document_of(sitting).segments


def test_a_change_of_speaker_near_the_mark_wins_over_a_nearer_pause(tmp_path):
    speech = [("Ann" if at < 31 else "Bob", "and so on") for at in range(60)]
    made = split(make_sitting(tmp_path / "sitting.redraft", speech), 5)
    assert [turn.times() for turn in made.turns] == ["0:00–5:10", "5:10–10:00"]


def test_a_fix_in_a_turn_brings_the_lattices_proposal(tmp_path):
    made = split(make_job(tmp_path / "talk.redraft", *[BILL] * 6), 0.1)
    with Job.open(made.jobs[1]) as job:
        job.correct(name := job.segment_ids[0], 1, 2, ["bill"])
        assert brief(job.proposals(name)) == [(3, 4, ["read"])]


def test_a_very_long_segment_is_divided_with_its_lattice(tmp_path):
    arcs = [line.split() for line in BILL.strip().splitlines()]
    text = "\n".join(f"{int(a) + 8 * n} {int(b) + 8 * n} {word} {cost}" for n in range(30) for a, b, word, cost in arcs)
    lattice = lattice_from(text)
    segment = SourceSegment("all", "talk", 0.0, lattice.duration_seconds, lattice)
    create_job(sitting := tmp_path / "talk.redraft", Source("Talk", [Recording("talk")], [segment]), profile=None)
    made = split(sitting, lattice.duration_seconds / 180)
    assert len(made.jobs) == 3
    with Job.open(made.jobs[1]) as job:
        at = job.words(name := job.segment_ids[0]).index("bell")
        job.correct(name, at, at + 1, ["bill"])
        assert (at + 2, at + 3, ["read"]) in brief(job.proposals(name))
        job.undo()
    finish(*made.jobs)
    assert document_of(join(made)[0]).text == document_of(sitting).text


@pytest.mark.parametrize("activity", ["Cutting turn 3 of 3", "Writing the turns"])
def test_cancelling_leaves_nothing(tmp_path, activity):
    def progress(now, share):
        if now == activity and share > 0.85 * (now == "Writing the turns"):
            raise Cancelled

    sitting = make_sitting(tmp_path / "s.redraft", recordings=[Recording("house", noise(tmp_path / "house.wav", 60))])
    with closing(Store(sitting)) as store, pytest.raises(Cancelled):
        split_sitting(store, tmp_path / "turns", 1 / 3, progress=progress)
    assert not (tmp_path / "turns").exists()


def test_what_cannot_be_split_is_refused(tmp_path, monkeypatch):
    sitting = make_sitting(tmp_path / "sitting.redraft")
    for minutes, cause in (10, "lasts 1:00"), (0, "--minutes"), (float("nan"), "--minutes"), (1e-9, "from 0.1"):
        with pytest.raises(RedraftError, match=cause):
            split(sitting, minutes)
    with monkeypatch.context() as fewer, pytest.raises(RedraftError, match="over 2 turns"):
        fewer.setattr("editor.office.turns.split.MOST_TURNS", 2)
        split(sitting)
    made = split(sitting)
    with pytest.raises(RedraftError, match="holds turns already"):
        split(sitting)
    with pytest.raises(RedraftError, match="is a turn already"):
        split(made.jobs[0])


def test_the_command_line_splits_a_source_and_joins_to_a_document(tmp_path, capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as ending:
            main(list(map(str, arguments)))
        return ending.value.code, "".join(capsys.readouterr())

    cues = (
        f"{at + 1}\n00:00:{10 * at:02},500 --> 00:00:{10 * at + 9:02},000\n{text}.\n"
        for at, (_, text) in enumerate(SPEECH)
    )
    (source := tmp_path / "house.srt").write_text("\n".join(cues))
    (members := tmp_path / "members.csv").write_text("Name\nAnn Lee\n")
    assert run("split", source, "--minutes", "0.33", "--verbatim", "--members", members)[0] == 0
    turns = sorted((folder := tmp_path / "house turns").glob("*.redraft"))
    assert run("members", members, turns[0]) == (0, f"Wrote 1 member to {folder}, beginning with Ann Lee\n")
    finish(*turns[1:])
    status, told = run("join", folder, "-o", tmp_path / "all.txt")
    assert status == 1 and "Turn 1 (0:00–0:19) is not finished" in told
    finish(turns[0])
    assert "job's source" in run("join", folder, "-o", source)[1]
    assert run("join", *turns, "-o", tmp_path / "all.txt")[0] == 0
    assert (tmp_path / "all.txt").read_text().split() == " ".join(f"{text}." for _, text in SPEECH).split()


@pytest.mark.parametrize("channels", [[0, 1] * 3, [0, 0, 0, 1, 1, 1]])
def test_channels_of_one_file_keep_their_sound_and_times(tmp_path, channels):
    audio = write_wav(tmp_path / "call.wav", np.random.default_rng(0).uniform(-0.3, 0.3, (60 * RATE, 2)), RATE)
    starts = [10.0 * (at if channels[1] else at % 3) for at in range(6)]
    segments = [
        SourceSegment(f"s{at}", str(channel), start, 10.0, None, words=[Heard(f"word{at}", start + 1, start + 9)])
        for at, (channel, start) in enumerate(zip(channels, starts, strict=True))
    ]
    source = Source("Call", [Recording(str(channel), audio, channel) for channel in (0, 1)], segments)
    create_job(sitting := tmp_path / "call.redraft", source, profile=None)
    made, whole = split(sitting, overlap=2), document_of(sitting)
    for turn in made.jobs:
        document = document_of(turn)
        for placement in document.placements:
            own, at = recordings_of(turn)[placement.recording], int(placement.id[1:])
            assert own.channel == channels[at]
            assert np.array_equal(sound(own.path, *placement[2:4]), sound(audio, *whole.placements[at][2:4]))
    finish(*made.jobs)
    joined = document_of(join(made)[0])
    assert (len(made.jobs), joined.placements, joined.segments) == (3, whole.placements, whole.segments)
