"""Guards against what goes wrong when Whisper is made to begin with a typist's words.

A typist drops and adds words that were never misheard. Whisper then loses its place in the sound, and wants the
dropped words back or some others from nearby, with great certainty.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

from models.rescoring.sound import distances, letters, sound_key
from models.speech.whisper.hearing import Rival, spoken_rival
from models.text.words import bare

_UNHEARD_MARGIN = 6.0
"""In nats: that of a rival which was too unlikely to be stored."""
_FIRST_SHARE = 0.4
"""How much the first hearing counts, away from the fix."""
_MOST_DIFFERENT = 0.5
_UNLIKE_MARGIN = 1.5
_LOST_MARGIN = 3.0


def tempered(
    fresh: Iterable[Rival], text: Sequence[str], place: int, first: Iterable[Rival], draft: Sequence[str]
) -> list[Rival]:
    """`fresh` follow a fix that ends at `place`. `first` are the rivals from before it, and `draft` the words then."""
    earlier: dict[tuple[int, int, tuple[str, ...]], float] = {}
    for rival in first:
        key = spoken_rival(rival, text)[:3]
        earlier[key] = min(rival.margin, earlier.get(key, _UNHEARD_MARGIN))
    words = [bare(word) for word in text]
    removed = Counter(draft) - Counter(words)
    rivals = []
    for rival in fresh:
        start, stop, new, margin = spoken_rival(rival, text)
        if start > place:
            margin += _FIRST_SHARE * (earlier.get((start, stop, new), _UNHEARD_MARGIN) - margin)
        added = Counter(new) - Counter(words[start:stop])
        if added and 2 * (added & removed).total() >= added.total():
            margin = max(margin, _LOST_MARGIN)
        elif margin < _UNLIKE_MARGIN and not _sounds_right(words, start, stop, new, place, draft):
            margin = _UNLIKE_MARGIN
        rivals.append(rival._replace(margin=margin))
    return rivals


def _sounds_right(
    words: Sequence[str], start: int, stop: int, new: Sequence[str], place: int, draft: Sequence[str]
) -> bool:
    """The change sounds like what it replaces, or brings the text nearer to the sound of the draft."""
    old_key, new_key = _key(words[start:stop]), _key(new)
    if distances([old_key], [new_key])[0, 0] <= _MOST_DIFFERENT * max(letters(old_key), letters(new_key), 2):
        return True
    now, changed = distances([_key(draft)], [_key(words), _key([*words[:start], *new, *words[stop:]])])[0]
    return bool(start == place and changed <= now + 1)


def _key(words: Iterable[str]) -> str:
    return "".join(map(sound_key, words))
