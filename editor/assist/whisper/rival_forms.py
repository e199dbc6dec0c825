"""The case and marks with which Whisper wrote a rival."""

from __future__ import annotations

from editor.document.tokens import HEADING, Segment, Token, spoken_starts
from models.rescoring.hypothesis import Change
from models.speech.whisper.hearing import Hearing, Rival, spoken_rival
from models.text.words import bare, capitalised, ends_sentence, fold, split_marks


def take_rivals_form(
    tokens: list[Token], first: int, stop: int, change: Change, old: Segment, hearing: Hearing
) -> None:
    """Gives `tokens[first:stop]`, in which `change` is made, the form of the likeliest rival that makes it.

    The typist has read the word before, so its mark stays. The word after may only change its case.
    """
    rival = _rival_behind(change, old, hearing)
    if rival is None:
        return
    firsts = spoken_starts(tokens)
    for place in range(first, min(stop, len(tokens))):
        token, at = tokens[place], firsts[place] - rival.start
        written = rival.words[at] if len(token.spoken) == 1 and 0 <= at < len(rival.words) else ""
        if not token.is_word or bare(written) != bare(token.text) or HEADING in token.tags:
            continue
        (opening, core, closing), (_, own_core, own_closing) = split_marks(token.text), split_marks(written)
        before = next((other for other in reversed(tokens[:place]) if other.text), None)
        opens = before is None or not before.is_word or ends_sentence(before.text)
        heard_opening = ends_sentence([*hearing.words[: rival.start], *rival.words[:at], "."][rival.start + at - 1])
        if opens == heard_opening and (core.islower() or firsts[place] >= change.start + len(change.words)):
            core = own_core
        elif opens:
            core = capitalised(core)
        if firsts[place] < change.start + len(change.words):
            tokens[place] = token._replace(text=opening + core + own_closing)
        elif not token.touched:
            tokens[place] = token._replace(text=opening + core + closing)


def _rival_behind(change: Change, segment: Segment, hearing: Hearing) -> Rival | None:
    if not hearing.is_of([fold(word.word) for word in segment.spoken]):
        return None
    near = (rival for rival in hearing.rivals if rival.start <= change.start and change.stop <= rival.stop)
    same = (rival for rival in near if spoken_rival(rival, hearing.words)[:3] == change[:3])
    return min(same, key=lambda rival: rival.margin, default=None)
