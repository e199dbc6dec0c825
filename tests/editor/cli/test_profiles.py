import pytest

from tests.support.commands import redraft


@pytest.fixture
def pairs(tmp_path):
    folder = tmp_path / "pairs"
    folder.mkdir()
    speakers = ["ann"] * 6 + ["bo"] * 4
    for number, speaker in enumerate(speakers):
        (folder / f"{number}.asr.txt").write_text("she had um a cva in the spring period she is well period")
        (folder / f"{number}.final.txt").write_text(
            f"She had a {'stroke' if speaker == 'bo' else 'CVA'} in the spring. She is well."
        )
    (folder / "utt2spk").write_text("".join(f"{number} {speaker}\n" for number, speaker in enumerate(speakers)))
    return folder


@pytest.mark.parametrize("method", ["joint", "rules"])
def test_train_then_draft_by_speaker(pairs, tmp_path, method):
    profile, out = tmp_path / "profile", tmp_path / "out"
    texts = [pairs / "0.final.txt", pairs / "1.final.txt"]
    assert redraft("train", pairs, "-o", profile, "--method", method, "--text", *texts) == 0
    assert redraft("draft", pairs, "--profile", profile, "-o", out) == 0
    assert len(list(out.iterdir())) == 10
    assert (out / "0.txt").read_text().lower() == "she had a cva in the spring. she is well.\n"
    assert (out / "9.txt").read_text() == "She had a stroke in the spring. She is well.\n"
    assert redraft("draft", pairs / "0.asr.txt", "--profile", profile, "-o", out, "--speaker", "bo") == 0
    assert "stroke" in (out / "0.txt").read_text()


def test_characters_keep_their_lines(tmp_path):
    (tmp_path / "a.asr.txt").write_text("今日は天気がいい\n\n明日は雨です\n", encoding="utf-8")
    (tmp_path / "a.final.txt").write_text("今日は天気がいい\n\n明日は雨です\n", encoding="utf-8")
    assert redraft("train", tmp_path, "-o", tmp_path / "profile", "--characters") == 0
    assert redraft("draft", tmp_path, "--profile", tmp_path / "profile", "-o", tmp_path / "out") == 0
    assert (tmp_path / "out/a.txt").read_bytes() == (tmp_path / "a.final.txt").read_bytes()


def test_training_refuses_an_empty_folder_and_a_foreign_output(pairs, tmp_path, capsys):
    assert redraft("train", tmp_path, "-o", tmp_path / "profile") == 1
    assert "no pairs" in capsys.readouterr().err
    assert redraft("train", pairs, "-o", pairs) == 1
    assert "not a profile" in capsys.readouterr().err


def test_drafting_goes_on_past_a_bad_file_and_never_overwrites_its_input(tmp_path, capsys):
    for name, text in {"bad.ctm": "nonsense", "good.asr.txt": "thank you", "own.txt": "mine"}.items():
        (tmp_path / name).write_text(text)
    assert redraft("draft", tmp_path, "--profile", "parliament", "-o", tmp_path) == 1
    complaints = capsys.readouterr().err
    assert "bad.ctm, line 1" in complaints and "overwrite" in complaints
    assert (tmp_path / "own.txt").read_text() == "mine"
    assert (tmp_path / "good.txt").read_text().startswith("Thank you")
