"""Every command that reads text names a code page that it detects, and takes one where it is unsure."""

import json

import pytest

from editor.archive.dictations import find_dictations
from editor.document.source import Source, SourceSegment
from editor.evaluation import trials
from editor.evaluation.references import unlike_in_form
from lattice.base.progress import no_progress
from lattice.build import lattice_of_words
from tests.support.commands import redraft
from tests.support.cue_files import CUE, UNSURE, words_of, written

SLF = b"VERSION=1.0\nN=2 L=1\nI=0 t=0\nI=1 t=1\nJ=0 S=0 E=1 W=%b\n"
NUMBERED = b"utt\n0 1 1 0,0,1_1\n1\n\n"
SOURCES = {
    "subtitles": {"a.srt": CUE % UNSURE},
    "ctm": {"a.ctm": b"a 1 0 1 %b\n" % UNSURE},
    "slf": {"a.slf": SLF % UNSURE},
    "escaped slf": {"a.slf": SLF % rb"Do\360an"},
    "spelled lattice": {"lat.txt": b"utt\n0 1 %b 0,0,1_1\n1\n\n" % UNSURE},
    "word list": {"lat.txt": NUMBERED, "words.txt": b"<eps> 0\n%b 1\n" % UNSURE},
    "sausages": {"a.sau": b"utt [ 1 1.0 ]\n", "words.txt": b"<eps> 0\n%b 1\n" % UNSURE},
    "speakers": {"lat.txt": NUMBERED, "words.txt": "<eps> 0\nDoğan 1\n".encode(), "utt2spk": b"utt %b\n" % UNSURE},
}


@pytest.mark.parametrize("kind", SOURCES)
def test_import_asks_for_an_encoding_and_takes_it(kind, tmp_path, capsys):
    command = "import", written(tmp_path, SOURCES[kind]), "-o", tmp_path / "a.redraft", "--verbatim"
    assert redraft(*command) == 1
    assert "(--encoding)" in capsys.readouterr().err
    assert redraft(*command, "--encoding", "Windows-1254") == 0
    assert words_of(tmp_path / "a.redraft") == ["Doğan"]


def test_a_format_overrides_detection(tmp_path, capsys):
    command = "import", written(tmp_path, {"a.srt": CUE % b"hello"}), "-o", tmp_path / "a.redraft", "--verbatim"
    assert redraft(*command, "--format", "nonsense") == 1
    assert "ctm, " in capsys.readouterr().err
    assert redraft(*command, "--format", "ctm") == 1
    assert "expected a recording" in capsys.readouterr().err
    assert redraft(*command, "--format", "SRT") == 0


def test_an_archive_is_read_in_the_named_encoding(tmp_path):
    written(tmp_path, {"a.wav": b"", "a.final.txt": UNSURE, "utt2spk": b"a " + UNSURE})
    (dictation,) = find_dictations(tmp_path, print, no_progress, "cp1254")
    assert (dictation.texts(), dictation.turns[0].speaker) == (["Doğan"], "Doğan")


def test_evaluate_keeps_its_warnings_out_of_the_json(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(trials, "evaluate", lambda source, references, progress: references)
    source = written(tmp_path, {"lat.txt": b"utt\n0 1 ask 0,0,1_1\n1\n\n", "true": b"utt Ask %b.\n" % UNSURE})
    assert redraft("evaluate", source, "--reference", tmp_path / "true", "--json", "--encoding", "1254") == 0
    told = capsys.readouterr()
    assert json.loads(told.out) == {"utt": ["Ask", "Doğan."]}
    assert "has capitals and punctuation, and the lattices have none" in told.err


@pytest.mark.parametrize(
    ("heard", "true", "named"),
    [
        ("the b. b. c. said", "the b. b. c. <UNK> said", None),
        ("It is so.", "It is not, so.", None),
        ("IT IS SO", "It is so", "small letters"),
        ("it is so", "it is, so", "punctuation"),
    ],
)
def test_references_are_compared_in_form_with_the_lattices(heard, true, named):
    source = Source("a", [], [SourceSegment("u", "u", 0.0, 1.0, lattice_of_words(heard.split()))])
    found = unlike_in_form(source, {"u": true.split()}, "text")
    assert [warning.partition(",")[0] for warning in found] == ([f"text has {named}"] if named else [])
