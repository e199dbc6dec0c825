import os
import re
import shutil
from pathlib import Path

import pytest

from editor.office.rules import BrokenRule, Rule, own_values, rule_for, save_values

RELEASED = Path(__file__).parents[2] / "released" / "3"


def rule(folder, text, encoding="utf-8", name="redraft.toml"):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / name).write_bytes(text.encode(encoding))


def test_nearer_folders_override_and_paths_lead_from_their_own_file(tmp_path):
    rule(tmp_path, 'author = "Dr Lee"\nletterhead = "head.docx"\nglossary = "terms.txt"\nsecond_reader = true')
    rule(tmp_path / "a" / "b", 'author = "Dr Rao"\nexport_folder = "../out"\nglossary = ""\nprofile = "own"')
    assert rule_for(tmp_path / "a" / "b" / "x.wav", tmp_path) == Rule(
        author="Dr Rao",
        letterhead=tmp_path / "head.docx",
        export_folder=tmp_path / "a" / "out",
        second_reader=True,
        profile=str(tmp_path / "a" / "b" / "own"),
    )
    assert rule_for(tmp_path / "a" / "x.wav", tmp_path).author == "Dr Lee"
    assert rule_for(tmp_path / "x.wav", tmp_path / "a") == Rule()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_file_as_notepad_saves_it(tmp_path, encoding):
    text = (
        '# Clinic\r\nAuthor = “Dr O’Née” # hers\r\nexport folder = "out\\new\\today"\r\nletterhead = "a\\\\b.docx"\r\n'
    )
    rule(tmp_path, text, encoding, "redraft.toml.txt")
    assert own_values(tmp_path) == {"author": "Dr O’Née", "export_folder": "out/new/today", "letterhead": "a/b.docx"}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('autor = "x"', "no setting called “autor”. Did you mean “author”?"),
        ("author = Dr Lee", "Text needs quotes"),
        ('author = "Dr Lee', "Text needs quotes"),
        ('author = "A" "B"', "Text needs quotes"),
        ('priority = "soon"', "one of urgent, high, normal, low"),
        ("due_hours = nan", "a number of hours"),
        ("speakers = true", "a whole number"),
        ('second_reader = "no"', "true or false"),
        ('export_format = "doc"', "one of docx"),
        ("[rule]", "each line must set one thing"),
        ("recognise = false", "recognise is set twice"),
        *[('export_folder = "Z:\\Letters"', "holds on every computer")] * (os.name != "nt"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, line, cause):
    rule(tmp_path, f"recognise = true\n\n{line}\n")
    with pytest.raises(BrokenRule, match=f"redraft.toml, line 3: .*{re.escape(cause)}"):
        rule_for(tmp_path / "sub" / "x.wav", tmp_path)


def test_urgency_in_names(tmp_path):
    def is_urgent(name):
        return rule_for(tmp_path / "urgent work" / f"{name}.wav", tmp_path / "urgent work").priority == "urgent"

    urgent = [
        "URGENT",
        "x_stat_2",
        "stat/x",
        "Urgent/a/x",
        "urgentLetter",
        "0012STAT",
        "Knot urgent",
        "non-urgent/stat",
    ]
    others = [
        "status",
        "statin",
        "non-urgent",
        "not urgent",
        "NonUrgent",
        "nonurgent",
        "insurgent",
        "urgent/not_urgent",
    ]
    assert [name for name in urgent + others if is_urgent(name)] == urgent


def test_saving_keeps_comments_and_a_broken_line_as_one(tmp_path):
    rule(tmp_path, "# Ours\nauthor = 'A'  # since May\nautor = 1\nspeakers = 2\n")
    values = {"author": "A", "organisation": 'The "Royal" \\ Ünion', "due_hours": 4.0}
    save_values(tmp_path, values)
    assert own_values(tmp_path) == values
    assert (tmp_path / "redraft.toml").read_text("utf-8").startswith("# Ours\nauthor = 'A'  # since May\n# autor = 1\n")


def test_the_released_rule_opens(tmp_path):
    shutil.copy(RELEASED / "folder-rule.toml", tmp_path / "redraft.toml")
    found = rule_for(tmp_path, tmp_path)
    assert [name for name, value in vars(found).items() if value == getattr(Rule(), name)] == []
    assert found.routing(100.0).due == 100 + 4.5 * 3600
