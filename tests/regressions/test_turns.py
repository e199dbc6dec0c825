"""What a sub-editor found in splitting and joining sittings."""

import shutil
import wave
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from editor import Job
from editor.assist.sitting.folder import Member
from editor.audio.cache import cached_audio
from editor.document.document import Document
from editor.document.edits import structure
from editor.document.paragraphs import paragraphs_of
from editor.document.source import Recording
from editor.document.stages import HandOver, Stage, handed_over
from editor.document.tokens import BREAK, QUERY, Placement, Segment, Spoken, Token, tokenise
from editor.office.counts.earnings import read_earnings
from editor.office.members import keep_members, read_members
from editor.office.turns import seams
from editor.office.turns.gathering import gather
from editor.office.turns.join import join_turns
from editor.office.turns.styles import style_name
from editor.store.store import Store
from lattice.base.errors import RedraftError
from lattice.base.progress import Cancelled
from tests.support.sittings import document_of, editing, facts_of, finish, join, make_sitting, retype, split

STYLES = [("heading",), ("heading", "minor"), ("item",), ("bullet",), ("quotation",), ("row",), ()]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return make_sitting(tmp_path_factory.mktemp("model") / "sitting.redraft").read_bytes()


@pytest.fixture
def sitting(model, tmp_path):
    (path := tmp_path / "sitting.redraft").write_bytes(model)
    return path


@pytest.fixture
def at_home(tmp_path, monkeypatch):
    return lambda name: monkeypatch.setenv("REDRAFT_HOME", str(tmp_path / name))


def said(text):
    return tuple(token._replace(spoken=(Spoken(token.text, 0, 1),)) for token in tokenise(text))


def mended(style, end=lambda tokens: tokens, start=lambda tokens: tokens, first="It is so. "):
    """Ann's one paragraph, cut in two and edited on each side."""
    drafts = [Segment((Token(BREAK, tags=(*style, "speaker=Ann")), *said(first))), Segment(said("We go on."))]
    placements = [Placement("a", 0, 0, 1), Placement("b", 0, 1, 2)]
    later = seams.opened(drafts[1], Document(placements, drafts), 1)
    document = Document(placements, [Segment(end(drafts[0].tokens)), Segment(start(later.tokens))])
    doubt = seams.mend(document, drafts, 1)
    return paragraphs_of(document.segments), doubt


def shown(paragraphs):
    return [(style_name(one.opening, one.words), one.text) for one in paragraphs]


def name(style):
    return style_name(Token(BREAK, tags=style))


def restyled(style):
    return lambda tokens: (structure.styled(tokens[0].with_value("row", None), style), *tokens[1:])


def queries(job):
    return [query for _, _, token in document_of(job).tokens_after(0, 0) if (query := token.value(QUERY))]


def offers(job):
    return [" ".join(proposal.words).strip(",.") for proposal in job.proposals("s5")]


def fix_name(job, spelling):
    with editing(job) as opened:
        words = opened.words("s1")
        opened.correct("s1", 7, len(words), [spelling])


def hand_over(job, who, stage=Stage.FINISHED):
    with closing(Store(job)) as store:
        store.set_facts(handed_over(store.facts(), HandOver(stage, who, 1.7e9)))


def test_no_style_spreads_across_a_seam():
    """A heading at a turn's end swallowed the next turn's first paragraph."""
    for own, new in ((own, new) for own in STYLES for new in STYLES if own != new):
        added = (Token(BREAK, tags=new), *tokenise("Buses"))
        paragraphs, doubt = mended(own, end=lambda tokens, added=added: (*tokens, *added))
        assert (shown(paragraphs), doubt) == (
            [(name(own), "It is so."), (name(new), "Buses"), (name(own), "We go on.")],
            "",
        )
        if "heading" not in own:
            assert paragraphs[2].speaker == ("Ann" if "heading" in new else None)
        assert shown(mended(own, start=restyled(new))[0]) == [(name(own), "It is so."), (name(new), "We go on.")]
        assert shown(mended(own)[0]) == [(name(own), "It is so. We go on.")]


def test_a_heading_of_selected_words_stays_apart_too():
    heading = Token("Buses", tags=("heading",))
    for side in (
        {"end": lambda tokens: (*tokens, Token(BREAK), heading)},
        {"end": lambda tokens: (*tokens, Token(BREAK), heading, Token(BREAK))},
        {"start": lambda tokens: (tokens[0], heading, Token(BREAK), *tokens[1:])},
    ):
        paragraphs, _ = mended((), **side)
        assert [(one.speaker, one.text) for one in paragraphs] == [
            ("Ann", "It is so."),
            (None, "Buses"),
            ("Ann", "We go on."),
        ]


def test_a_sentence_is_one_paragraph_in_one_style_and_queried_in_two():
    quoted = restyled(("quotation",))
    paragraphs, doubt = mended((), quoted, quoted, first="He wrote that ")
    assert (shown(paragraphs), doubt) == ([("a quotation", "He wrote that We go on.")], "")
    assert mended((), quoted, first="He wrote that ")[1].endswith("is a quotation before and plain text after.")


def test_two_new_tables_at_a_seam_stay_two():
    row = (Token(BREAK, tags=("row",)), Token("a"), Token(BREAK, tags=("cell",)), Token("b"))
    paragraphs, _ = mended((), lambda tokens: (*tokens, *row), restyled(("row",)))
    assert sum(bool(one.cell and one.cell.starts_table) for one in paragraphs) == 2


def test_one_speech_given_to_two_people_is_queried_at_a_sentences_end():
    """Only a cut in mid-sentence got the query."""
    _, doubt = mended((), start=lambda tokens: (tokens[0].with_value("speaker", "Bob"), *tokens[1:]))
    assert doubt == "One voice goes on here, but is given to Ann before and to Bob after."


def test_a_name_fixed_before_the_split_is_shared_and_a_withdrawn_one_goes(sitting, at_home):
    """The first never reached colleagues. The second stayed among their proposals, in lower case."""
    at_home("Ann")
    fix_name(sitting, "Radclife.")
    made = split(sitting)
    at_home("Bob")
    with editing(made.jobs[2]) as bobs:
        assert offers(bobs) == ["Radclife"]
    fix_name(made.jobs[0], "Ratcliffe.")
    at_home("Cy")
    with editing(made.jobs[2]) as cys:
        assert offers(cys) == ["Ratcliffe"]
        fix_name(made.jobs[0], "Radcliffe.")
        assert offers(cys) == ["Radcliffe"]
        assert "Ratcliffe" not in cys.completions("s6", 2, "Ra")


def test_a_job_closes_after_an_emptied_segment_is_confirmed(sitting):
    """It raised IndexError."""
    with Job.open(sitting) as job:
        job.correct("s3", 0, len(job.words("s3")), [])
        job.confirm("s3")
    assert document_of(sitting).segments[2].words == []


def test_a_moved_folder_joins_with_its_own_sound(tmp_path):
    """The joined job pointed at the absent recording, and nothing said so."""
    samples = np.random.default_rng(0).integers(-9000, 9000, 60 * 8000, dtype="<i2")
    with wave.open(str(audio := tmp_path / "sitting.wav"), "wb") as sound:
        sound.setparams((1, 2, 8000, 0, "NONE", ""))
        sound.writeframes(samples.tobytes())
    made = split(make_sitting(tmp_path / "sitting.redraft", recordings=[Recording("sitting", audio)]))
    finish(*made.jobs)
    audio.unlink()
    joined = join_turns(gather([made.folder.rename(tmp_path / "moved")]), output := tmp_path / "joined.redraft")
    assert joined.remarks == [f"The audio file {audio} is missing, so the turns’ own sound is used."]
    with closing(Store(output)) as store:
        assert np.array_equal(cached_audio(store.recordings()[0].path).read(0, 10**7).ravel(), samples)


def test_a_change_to_the_whole_job_after_the_split_is_queried(sitting):
    """It was dropped without a word."""
    made = split(sitting)
    retype(sitting, "city", "town")
    finish(*made.jobs)
    output, joined = join(made)
    assert joined.remarks[0].startswith("sitting.redraft was changed after the split, in 1 place.")
    assert "my town" in queries(output)[0] and not facts_of(output)["finished"]


def test_seam_queries_quote_only_what_is_lost_and_name_an_empty_turn(sitting):
    made = split(sitting)
    retype(made.jobs[0], "for this", "for this bill and")
    with editing(made.jobs[1]) as job:
        job.correct("s3", 0, 6, [])
    with editing(made.jobs[2]) as job:
        for segment in job.segment_ids:
            job.correct(segment, 0, len(job.words(segment)), [])
    finish(*made.jobs)
    lost, empty = queries(join(made)[0])
    assert lost.startswith("Lost? “the people of my” was deleted")
    assert empty == "Turn 3 (0:40–1:00) is empty: all its words were deleted."


def test_a_turn_in_a_subfolder_is_found_and_a_spare_copy_there_is_not_in_the_way(sitting):
    """It was called missing."""
    made = split(sitting)
    finish(*made.jobs)
    (done := made.folder / "done").mkdir()
    shutil.move(made.jobs[0], done)
    shutil.copy(made.jobs[1], done)
    assert gather([made.folder]).problems == []


def test_a_vacant_seat_is_no_member(tmp_path):
    rows = ["Vacant", "(VACANT)", "Seat vacant", "TBC", "Total", "Ann Vacanti", "Al None"]
    (table := tmp_path / "members.csv").write_text("Member,Seat\n" + "".join(f"{row},Bath\n" for row in rows))
    assert [member.name for member in read_members(table, None, [])] == ["Ann Vacanti", "Al None"]


def test_lengths_of_turns_are_worded_and_bounded(sitting):
    with pytest.raises(RedraftError, match=r"turns of 1 minute\."):
        split(sitting, 1)
    with pytest.raises(RedraftError, match=r"from 0\.1 to 600 minutes"):
        split(sitting, 0.01)


def test_a_cancelled_split_takes_its_shared_names_back(sitting):
    def progress(activity, _share):
        if activity.startswith("Sharing") and any((sitting.parent / "sitting turns").glob("names/*")):
            raise Cancelled

    fix_name(sitting, "Radcliffe.")
    retype(sitting, "today", "tonight")
    with pytest.raises(Cancelled):
        split(sitting, progress=progress)
    assert not (sitting.parent / "sitting turns").exists()


@pytest.mark.parametrize("is_early", [True, False])
def test_a_sitting_is_credited_whole_or_in_its_turns(sitting, is_early):
    """One that was handed over and then split was credited twice."""
    if is_early:
        hand_over(sitting, "Ann")
    turn = split(sitting).jobs[0]
    hand_over(sitting, "Ann")
    hand_over(turn, "Bob", Stage.TYPED)
    hand_over(turn, "Cy")
    credited = [[share.who for share in read_earnings(job).credits] for job in (sitting, turn)]
    assert credited == ([["Ann"], ["Cy"]] if is_early else [[], ["Bob", "Cy"]])


def test_a_sitting_is_split_from_the_queue_and_its_turn_shows_the_sitting(typist, sitting):
    """The queue seemed empty, times were of two kinds, neighbours' words stale, and accents had to be typed."""
    window = typist.window
    typist.open(sitting)
    window.close_job()
    typist.until(lambda: window.start.table.selected)
    window.run("split-sitting")
    typist.until(lambda: window.page)
    typist.dialog().minutes.setValue(0.4)
    typist.type("\n")
    typist.until(lambda: "outside the work folder" in window.notice.text)
    turns = sorted(sitting.parent.glob("sitting turns/*.redraft"))
    keep_members([Member("Siobhán Sørensen", "Ynys Môn")], Path("members.csv"), turns[0].parent)
    typist.open(turns[1])
    assert typist.page.transport.time.text().endswith(" / 0:50")
    assert typist.page.playback.time_of((0, 10)) == "0:20"
    retype(turns[0], "many years", "many months")
    typist.page.sitting.exchange_names()
    typist.until(lambda: typist.page.sitting.above.words.endswith("many months for this"))
    window.run("rename-speaker")
    picker = typist.dialog()
    for typed in ("siobhan sorensen", "ynys mon"):
        picker.search.setText(typed)
        assert picker.highlighted == "Siobhán Sørensen"
    picker.reject()
