import pytest

from models.text.commands.finding import find_commands, obey_commands
from models.text.formatter import as_text, format_tokens
from models.text.language import Language

EN = Language.named("en")


@pytest.mark.parametrize(
    ("said", "expected"),
    [
        ("no fever comma no cough period new paragraph is it question mark", "no fever, no cough.\n\nis it?"),
        ("plan colon number one rest next number ice number three walk", "plan:\n1. rest\n2. ice\n3. walk"),
        ("number one rest next ice the next day", "1. rest\n2. ice the next day"),
        ("he said open quote no close quote open bracket twice close bracket full stop", 'he said "no" (twice).'),
    ],
)
def test_commands_are_obeyed(said, expected):
    tokens = [command.token for command in obey_commands(said.split(), EN)]
    assert as_text(format_tokens(tokens, EN)).strip() == expected


@pytest.mark.parametrize(
    "said",
    [
        "for a period of time",
        "her last menstrual period",
        "the colon was normal",
        "father had colon cancer",
        "the number one priority",
        "came to a full stop",
        "a new line of products",
        "closed using number one vicryl",
        "we spoke " * 100 + "in this challenging period",
    ],
)
def test_the_same_words_survive_as_words(said):
    assert [command.token for command in obey_commands(said.split(), EN)] == said.split()


def test_commands_have_spans_and_need_a_language():
    words = ["done", "full", "stop"]
    assert [command[:3] for command in find_commands(words, EN)] == [(".", 1, 3)]
    assert find_commands(words, Language.none()) == []
