from pathlib import Path

import pytest

from editor.cli import wildcards
from editor.cli.wildcards import expanded, with_wildcards
from lattice import RedraftError
from tests.support.commands import redraft
from tests.support.systems import unexpanded as unexpanded

pytestmark = pytest.mark.usefixtures("unexpanded")


@pytest.mark.parametrize(
    ("given", "names"),
    [
        ("*.txt", ["a1.txt", "a[1].txt", "B2.txt"]),
        ("??.txt", ["a1.txt", "B2.txt"]),
        ("a[1].txt", ["a[1].txt"]),
        ("B[1-3].txt", ["B2.txt"]),
        ("[2024]/*.txt", ["[2024]/c.txt"]),
        ("**/d.txt", ["2/d.txt"]),
        ("deleted [old].redraft", ["deleted [old].redraft"]),
    ],
)
def test_patterns(given, names, tmp_path):
    assert expanded([Path(given)]) == list(map(Path, names))
    assert expanded([tmp_path / given]) == [tmp_path / name for name in names]


def test_a_shell_that_expands_has_had_the_last_word(monkeypatch):
    monkeypatch.setattr(wildcards, "SHELL_EXPANDS", True)
    assert expanded([Path("*.txt")]) == [Path("*.txt")]


def test_options_are_expanded_and_an_output_never():
    given = {}
    with_wildcards(lambda **values: given.update(values))(audio=Path("B*"), output=Path("B[2].txt"), speaker="*")
    assert given == {"audio": Path("B2.txt"), "output": Path("B[2].txt"), "speaker": "*"}


def test_several_where_one_is_wanted_are_refused():
    with pytest.raises(RedraftError, match=r"matches a1\.txt, B2\.txt, but only one"):
        with_wildcards(print)(job=Path("??.txt"))


@pytest.mark.parametrize("command", ["import", "transcribe", "export", "rescue", "harvest", "adapt", "train", None])
def test_no_match_is_an_error(command, capsys):
    assert redraft(*([command, "*.wav", "-o", "out"] if command else ["*.wav"])) == 1
    assert "*.wav: no file or folder matches" in capsys.readouterr().err
