"""What Whisper is asked about a segment."""

from dataclasses import dataclass, field

from editor.document.tokens import Segment
from models.text.words import bare, fold, split_marks


@dataclass(frozen=True)
class Question:
    """What else could have been said in a segment, if the words before `place` are right."""

    index: int
    spoken: tuple[str, ...]
    place: int
    letters: str | None
    """None asks about all words from `place` on. Otherwise only about that place, for words that begin so."""
    written: tuple[str, ...] = field(compare=False)
    """`spoken`, with case and marks. A change to those alone is not worth asking again."""
    times: tuple[tuple[float, float], ...] = field(compare=False)

    @property
    def surroundings(self) -> object:
        """The same while the word and the two before it stay."""
        near = slice(max(0, self.place - 2), self.place + 1)
        return self.index, self.letters, self.spoken[near], self.times[near]


def question_about(index: int, segment: Segment, place: int, letters: str | None) -> Question:
    """Whisper is given the spoken words, with the draft's case and marks where it shows them as they were said."""
    written = []
    for token in segment.tokens:
        if len(token.spoken) == 1 and bare(token.text) == fold(token.spoken[0].word):
            written.append(token.text)
        elif token.spoken:
            written += [word.word for word in token.spoken]
            written[-1] += split_marks(token.text)[2]
    spoken, times = tuple(fold(word.word) for word in segment.spoken), tuple(word[1:3] for word in segment.spoken)
    return Question(index, spoken, place, letters, tuple(written), times)
