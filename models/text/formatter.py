"""Tokens to written words."""

from collections.abc import Iterable, Sequence

from models.text import tokens as t
from models.text.drafted import Drafted
from models.text.language import Language
from models.text.style import HouseStyle


def format_tokens(tokens: Sequence[str], language: Language, style: HouseStyle | None = None) -> list[Drafted]:
    out: list[Drafted] = []
    for i, token in enumerate(tokens):
        if t.is_break(token):
            out.append(Drafted("\n", i, i + 1, ("item",) if t.is_item(token) else ()))
        elif t.is_heading(token):
            out += [Drafted(w, i + (k > 0), i + 1, ("heading",)) for k, w in enumerate(t.heading_text(token).split())]
        elif out and out[-1].text != "\n" and (token in t.CLOSING_MARKS or t.HYPHEN in (token, tokens[i - 1])):
            stop = i + 1 if t.is_word(token) else out[-1].stop
            out[-1] = out[-1]._replace(text=out[-1].text + token.replace(t.HYPHEN, "-"), stop=stop)
        elif not t.is_special(token):
            out.append(Drafted(token, i, i + 1))
    return out


def as_text(drafted: Iterable[Drafted]) -> str:
    return " ".join(word.text for word in drafted).replace(" \n ", "\n") + "\n"
