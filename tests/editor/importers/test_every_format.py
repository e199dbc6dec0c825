"""The text says what is written, and the timed pieces only say when."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from editor.importers import placing
from editor.importers.formats import FORMATS
from editor.importers.passages import Word, words_of
from editor.importers.written import as_written
from lattice.base.errors import RedraftError
from tests.support.transcript_writers import DOSES, LAYOUTS, written_as
from tests.support.transcripts import running_text, starts

WORDS = ["2.5", "$1,200", "15%", "50", "7", "-3", ".5", "mg", "no", "no.", "Zoë", "x-ray", "<5", "&", "a", "薬を", "Ёж"]


@pytest.fixture(autouse=True)
def no_dictionary(monkeypatch):
    monkeypatch.setattr(placing, "_english_words", frozenset)


def test_every_format_of_transcript_has_a_writer():
    assert {known.name for known in FORMATS if known.read} - {layout.split(":")[0] for layout in LAYOUTS} == {"text"}


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=8, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))
@given(st.lists(st.lists(st.sampled_from(WORDS), min_size=1, max_size=6).map(" ".join), min_size=1, max_size=5))
def test_no_letter_or_digit_is_lost_or_added(read, layout, texts):
    texts = ["So we begin.", *texts]
    assert running_text(read(written_as(layout, texts))).replace(" ", "") == "".join(texts).replace(" ", "")


@pytest.mark.parametrize("known", FORMATS, ids=lambda known: known.name)
def test_a_wrong_choice_of_format_is_refused_or_read_but_never_crashes(read, known):
    for content in (written_as("srt", DOSES), written_as("azure", DOSES), "", "Dear Dr Lee,\n", b"\0\1\2"):
        try:
            source = read(content, format=known.name)
        except RedraftError as error:
            assert "talk" in str(error)
        else:
            assert source.segments


def timed(text):
    return [Word(piece, n, n + 1, 1 - n / 1e6) for n, piece in enumerate(text.split())]


def test_spoken_forms_lend_their_time_to_the_written_ones():
    words, unwritten = as_written(words_of("Give 25 mg every day."), timed("give twenty five milligrams every um day"))
    assert [(word.start, word.end) for word in (words[0], *words[3:])] == [(0, 1), (4, 5), (6, 7)]
    assert (words[1].start, words[2].end) == (1, 4)
    assert [piece.text for piece in unwritten] == ["um"]


def test_a_long_text_keeps_in_step_with_pieces_that_differ():
    written = [f"w{n}" if n % 50 else str(n) for n in range(6000)]
    spoken = [word if word[0] == "w" else "number" for word in written]
    words, _ = as_written(words_of(" ".join(written)), timed(" ".join(spoken[:1000] + spoken[1500:])))
    assert [words[n].start for n in (999, 1801, 3001, 5999)] == [999, 1301, 2501, 5499]


def test_words_that_only_the_pieces_have_are_reported(read):
    words = [{"word": word, "start": n, "end": n + 1} for n, word in enumerate(["do", "not", "stop"])]
    assert "“not” at 0:01" in read({"text": "Do stop.", "words": words}).warnings[0]


def test_the_whole_text_counts_where_segments_differ(read):
    segments = [{"start": 0, "end": 2, "text": " Give 25 mg."}, {"start": 4, "end": 6, "text": " Then rest."}]
    source = read({"text": "Give 2.5 mg. Never more. Then rest.", "segments": segments})
    assert (running_text(source), starts(source)["Then"]) == ("Give 2.5 mg. Never more. Then rest.", 4)
    assert "differs" in source.warnings[0]
    assert running_text(read({"text": "Give", "segments": segments})) == "Give 25 mg. Then rest."
    labelled = read({"text": "A: Give 25 mg.\nA: Then rest.", "segments": [s | {"speaker": "A"} for s in segments]})
    assert (running_text(labelled), len(labelled.warnings)) == ("Give 25 mg. Then rest.", 1)


def test_times_that_go_back_or_are_in_another_unit_are_reported(read):
    chunks = [{"text": " One two", "timestamp": [20, 22]}, {"text": " three four", "timestamp": [0, 9]}]
    source = read({"chunks": chunks})
    assert (starts(source)["four"], "backwards after 0:21" in source.warnings[0]) == (5, True)
    assert "milliseconds" in read([{"text": "Hello there.", "start": 5000, "end": 7000}]).warnings[0]


def test_direction_overrides_are_reported(read):
    source = read(written_as("srt", ["Give \u202e52\u202c mg"]))
    assert running_text(source) == "Give 52 mg"
    assert "order" in source.warnings[0]


@pytest.mark.parametrize(
    "content",
    [
        '{"text": "a", "title": "A post"}',
        '{"results": [{"name": "a"}]}',
        '{"results": {"passed": 3}}',
        '{"result": "ok"}',
        '{"segments": [{"text": "a", "begin": 3}]}',
        "<html><body><p>Take 5 mg</p></body></html>",
        '<tt xmlns="http://www.w3.org/ns/ttml"><p begin="1s">Take</p></tt>',
        "Bed 1 7.5 2.5 stable\nBed 2 8.1 3.0 poorly\n",
        "[Script Info]\nTitle: a\n",
        "{0}{25}Take five\n{30}{60}milligrams\n",
        "0.50\t2.00\tTake five\n2.00\t3.50\tmilligrams\n",
        "SPEAKER a 1 0.5 2.0 <NA> <NA> s1 <NA> <NA>\nSPEAKER a 1 3.5 2.0 <NA> <NA> s2 <NA> <NA>\n",
    ],
)
def test_what_no_format_claims_is_refused(read, content):
    with pytest.raises(RedraftError, match=r"not in a format that Redraft knows.*--format"):
        read(content)


def test_a_named_format_overrides_detection(read):
    assert running_text(read('{"text": "Take five.", "title": "A"}', format="whisper")) == "Take five."
    with pytest.raises(RedraftError, match=r"no format “rtf”.*srt"):
        read("a", format="rtf")
