import json

import pytest

from editor.evaluation.follow_up import FollowUpTables
from resources.recipes.kaldi_archive import write_archive, write_words
from tests.support.commands import redraft
from tests.support.jobs import BILL, sentence
from tests.support.lattices import lattice_from


@pytest.fixture
def decode(tmp_path):
    lattices = {"a": BILL, "b": sentence("all is well"), "c": sentence("order border")}
    write_words(
        tmp_path / "words.txt",
        write_archive(tmp_path / "lat.1.gz", [(k, lattice_from(v)) for k, v in lattices.items()]),
    )
    (tmp_path / "text").write_text("a the bill was read twice today\nb all is well\nc order order\n")
    return tmp_path


def test_the_tables_and_savings_of_a_small_decode(decode, capsys):
    assert redraft("evaluate", decode, "--reference", decode / "text", "--json") == 0
    report = json.loads(capsys.readouterr().out)
    paper, ours = report["follow_up"]["paper"], report["follow_up"]["redraft"]
    both_fixed = {"utterances": 1, "all_fixed": 1, "next_fixed": 1, "new_errors": 0}
    assert paper["by_errors"]["2"] == ours["by_errors"]["2"] == both_fixed
    assert (paper["left_out"], ours["left_out"], ours["by_errors"]["1"]["all_fixed"]) == (1, 0, 1)
    assert (paper["before"], paper["after"]["errors"]) == ({"errors": 1, "wer": 0.1667, "ser": 1.0}, 0)
    same = report["follow_up"]["redraft_same_utterances"]
    assert (same["left_out"], same["before"], same["by_errors"]["1"]["utterances"]) == (1, paper["before"], 0)
    assert same["errors_removed"] == paper["errors_removed"] == 1
    # Unaided, "bill", "read" and "order" take 16 keys. With proposals alone, "read" takes one instead of five.
    assert report["typist"]["without_alternatives_and_completion"]["keys_saved"] == 0.25
    assert report["typist"]["everything"]["keys_saved"] > 0.5


def test_references_for_another_decode_are_refused(decode, capsys):
    (decode / "other").write_text("utt-1 the bill\n")
    assert redraft("evaluate", decode, "--reference", decode / "other") == 1
    assert "other: no reference for 3 of the decode's 3 utterances" in capsys.readouterr().err


def test_a_new_error_is_counted_even_where_another_is_fixed():
    tables = FollowUpTables()
    tables.add(list("abXd"), list("abcY"), list("abcd"))
    assert tables.report()["by_errors"]["2"] == {"utterances": 1, "all_fixed": 0, "next_fixed": 1, "new_errors": 1}
