"""Holds each heading that the transformer proposes against the sentence around it."""

from collections.abc import Collection, Iterator
from itertools import count, takewhile

from models.draft.check.headings import says_the_same
from models.draft.guesses import Guess
from models.draft.speech import Speech
from models.draft.transform.alignment import Replacement
from models.draft.transform.lessons import own_words
from models.draft.transform.transformer import Transformed, Transformer
from models.text import tokens as t
from models.text.clinical import is_clinical, is_drug
from models.text.language import Language
from models.text.letters import is_letter

_LONGEST_QUALIFIER = 3
_LONGEST_DENIAL = 6


class Sections:
    """Changes the replacements in place. `breaks` are the heard words at which a paragraph starts."""

    def __init__(
        self, speech: Speech, made: Transformed, breaks: Collection[int], transformer: Transformer, language: Language
    ) -> None:
        self._speech, self._made, self._breaks = speech, made, set(breaks)
        self._finder, self._lists, self._language = transformer.headings, language.lists, language
        self._fillers = transformer.joint.fillers

    def vetted(self) -> list[Guess]:
        """Takes back the headings that cut into a sentence, and tells which of the others are guesses."""
        proposed, pieces = self._made.replacements, self._speech.pieces
        guesses, spoken, implied = [], 0, []
        reached = 0
        for start, cue_stop in list(self._cues()):
            if start < reached:
                continue
            if self._speech.source[start] in proposed[start]:
                implied.append(start)
                continue
            stop = reached = self._completed(cue_stop)
            found = self._in_written_text(start, stop) if self._speech.punctuated else self._in_speech(start, stop)
            if found is None:
                proposed[start:stop] = [(key,) for key in self._speech.source[start:stop]]
                continue
            first, doubted = found
            if first < start or stop > cue_stop:
                self._rename(first, stop)
            if doubted:
                guesses.append(Guess(pieces[first].start, pieces[stop - 1].stop, "heading"))
            spoken += 1
        for at in self._made.body if spoken < 2 else ():
            proposed[at] = proposed[at][-1:] if all(map(t.is_heading, proposed[at])) else proposed[at]
        written = {token for at, tokens in enumerate(proposed) if at not in implied for token in tokens}
        for at in implied:
            # A heading that nobody said belongs only in a report that has others, and only once.
            repeated = any(t.is_heading(token) and token in written for token in proposed[at])
            within = self._binds(self._beside(at, -1))
            if self._speech.punctuated or spoken < 2 or repeated or within:
                proposed[at] = tuple(token for token in proposed[at] if not t.is_heading(token))
            written.update(proposed[at])
        return guesses

    def _cues(self) -> Iterator[tuple[int, int]]:
        proposed, source, body = self._made.replacements, self._speech.source, self._made.body
        for start in body:
            if any(map(t.is_heading, proposed[start])):
                stop = start + 1
                while stop < body.stop and not proposed[stop] and t.is_word(source[stop]):
                    stop += 1
                while stop > start + 1 and source[stop - 1] in self._fillers:
                    stop -= 1
                yield start, stop

    def _beside(self, at: int, step: int) -> int:
        at += step
        while at in self._made.body and self._speech.source[at] in self._fillers:
            at += step
        return at

    def _key(self, at: int) -> str:
        return self._speech.source[at] if at in self._made.body else ""

    def _opens(self, at: int) -> bool:
        """Whether nothing of a sentence comes before."""
        before = self._beside(at, -1)
        key = self._key(before)
        if not key or not t.is_word(key) or self._speech.pieces[at].start in self._breaks:
            return key not in t.OPENING_MARKS and key != t.HYPHEN
        while before > self._made.body.start and not self._made.replacements[before]:
            before -= 1
        return any(map(t.is_heading, self._made.replacements[before][-1:]))

    def _is_in(self, at: int, *names: str) -> bool:
        return any(self._key(at) in self._lists[name] for name in names)

    def _binds(self, at: int) -> bool:
        """Whether a word needs the next one, as "without" and "a" do."""
        negating = self._key(at) in ("no", "not", "denies", "denied")
        sized = self._key(at) in ("inch", "gauge") and self._key(at - 1) in self._language.cardinals
        return (
            negating
            or sized
            or (self._is_in(at, "prepositions", "conjunctions", "determiners") and self._key(at) != "one")
        )

    def _in_written_text(self, start: int, stop: int) -> tuple[int, bool] | None:
        """The recogniser's marks say where sentences run, and a label keeps the words that it was written with."""
        after = self._beside(stop - 1, 1)
        first = next((at for at in range(start, start - _LONGEST_QUALIFIER - 1, -1) if self._opens(at)), None)
        labelled = self._key(after) == ":" and after not in self._speech.commands
        if first is None or (first < start and (self._key(after) != ":" or any(map(self._binds, range(first, start))))):
            return None
        if self._key(self._beside(first, -1)) == "," and self._key(after) != ":":
            return None
        said = self._speech.source[start:stop]
        if any(key in self._lists["verbs"] or key in ("shows", "show", "reveals", "include") for key in said):
            return None
        if not self._is_set_off(after, said[-1], self._speech.pieces[stop - 1].token.isupper()):
            return None
        name = self._made.replacements[start][-1]
        if (
            labelled
            or self._speech.pieces[start].token.isupper()
            or not says_the_same(said, own_words(name), self._language)
        ):
            self._rename(start, stop, exactly=True)
        else:
            self._made.replacements[start] = (name,)
        return first, False

    def _is_set_off(self, after: int, last: str, in_capitals: bool) -> bool:
        """Whether written text shows that the words before `after` are not the subject of their sentence."""
        key = self._key(after)
        if key == "," and after not in self._speech.commands:
            rest = takewhile(lambda at: self._key(at) not in ("", *t.SENTENCE_ENDS), count(after))
            resumed = any(self._key(at) == "," and self._is_in(at + 1, "verbs") for at in rest)
            return not resumed and self._key(after + 1) not in ("including", "such", "however", "which", "if", "and")
        if not key or not t.is_word(key):
            return key not in t.OPENING_MARKS and key != t.HYPHEN
        token = self._speech.pieces[after].token
        starts_anew = self._is_in(after, "subjects") or key in ("none", "number")
        if token.islower():
            return starts_anew and last != "plan"
        if len(token) == 1:
            return in_capitals and last != "plan"
        return starts_anew or in_capitals or is_clinical(key)

    def _in_speech(self, start: int, stop: int) -> tuple[int, bool] | None:
        """Where the heading starts, and whether it is a guess."""
        after = self._beside(stop - 1, 1)
        if is_letter(self._key(stop - 1)) and self._key(stop - 1) == self._key(after):
            return None
        if all(self._is_in(at, "common") for at in range(start, stop)):  # "I" is the end of "h p i", but no cue.
            return None
        if self._is_in(stop - 1, "qualified") and self._key(after) in ("including", "such", "like", "that", "to"):
            return None
        if self._key(self._beside(start, -1)) == "," or (stop - start == 1 and self._is_in(after, "reporting")):
            return None  # One of a dictated list, or the subject of "x-rays revealed".
        found = self._by_what_precedes(start, stop)
        return found and (found[0], found[1] or self._may_be_subject(stop) or self._may_be_denied(start, stop))

    def _may_be_denied(self, start: int, stop: int) -> bool:
        """The "plan" of "no suicidal ideation plan intent" may be one more thing that there is none of."""
        after = self._beside(stop - 1, 1)
        if not self._is_in(stop - 1, "qualified") or stop - start > 1 or self._opens(start):
            return False
        if not t.is_word(self._key(after)) or self._is_in(after, "subjects") or self._key(after) == "none":
            return False
        earlier = range(start - 1, start - 1 - _LONGEST_DENIAL, -1)
        clause = takewhile(lambda at: t.is_word(self._key(at)) and not self._is_in(at, "verbs"), earlier)
        return any(self._is_in(at, "negation") for at in clause)

    def _may_be_subject(self, stop: int) -> bool:
        """ "Plan b was taken" and "medications stopped" go on as sentences do."""
        after = self._beside(stop - 1, 1)
        if not self._is_in(stop - 1, "qualified") or not t.is_word(key := self._key(after)):
            return False
        clause = list(takewhile(lambda at: t.is_word(self._key(at)), range(after + 1, after + 5)))
        if any(self._key(at) == "include" for at in clause):
            return True
        if (is_letter(key) and key != "i" and not is_letter(self._key(after + 1))) or key in self._language.cardinals:
            own = takewhile(
                lambda at: not self._is_in(at, "subjects", "conjunctions"), clause[: 1 if key == "a" else 3]
            )
            return any(self._is_in(at, "verbs") for at in own) or (self._key(stop - 1) == "plan" and key in ("b", "c"))
        described = key.endswith("ed") and not is_drug(key)
        introduces = key in ("after", "on", "in", "at", "upon", "before", "over", "since", "during")
        return described or key == "not" or (self._is_in(after, "verbs", "prepositions") and not introduces)

    def _is_described(self, start: int, stop: int) -> bool:
        """ "A strong family history" ends a phrase, as does any heading that would have nothing under it."""
        before, after = self._beside(start, -1), self._beside(stop - 1, 1)
        empty = (
            any(map(t.is_heading, self._made.replacements[after]))
            and self._key(after) not in self._made.replacements[after]
        )
        if empty and not self._is_in(stop - 1, "containers"):
            return self._key(stop - 1) in ("history", "allergies", "medications", "complications")
        adjective = self._key(before).endswith(tuple(self._lists["adjective_endings"]))
        return self._key(stop - 1) == "history" and adjective and self._key(before - 1) in ("a", "an", "no")

    def _by_what_precedes(self, start: int, stop: int) -> tuple[int, bool] | None:
        before, after = self._beside(start, -1), self._beside(stop - 1, 1)
        single = stop - start == 1
        last = self._key(stop - 1)
        spelled = any(is_letter(self._key(at)) and is_letter(self._key(at + 1)) for at in (start - 1, stop - 1))
        if (single and (spelled or self._is_in(after, "compounds"))) or last == "of" or not self._key(after):
            return None
        if self._key(after) in ("of", "or", "which", "but") or (self._key(after) == "and" and not self._opens(start)):
            return None
        if self._opens(start):
            return start, False
        if self._binds(before):
            return None if single or self._key(before) not in ("her", "this", "that", "in", "on") else (start, True)
        first = start
        while (
            (self._is_in(start, "qualified") or self._is_in(start, "qualifiers"))
            and first > start - _LONGEST_QUALIFIER
            and self._qualifies(first - 1)
            and not self._opens(first)
        ):
            first -= 1
        if first < start:
            before = self._beside(first, -1)
            if self._opens(first):
                return first, False
            if self._binds(before):
                owned = single or self._key(start - 1).endswith("'s")
                return None if owned and self._is_in(before, "determiners") else (start, True)
            whole = single or self._key(first) in ("past", "mental") or self._changes_subject(first)
            return (first if whole and not self._is_in(before, "verbs") else start), True
        if self._is_described(start, stop):
            return None
        if self._is_in(stop - 1, "qualified") and (stub := self._stub_before(start, single)) is not None:
            return stub, True
        key = self._key(before)
        ends = is_drug(key) or key in self._language.number_words or self._finder.often_ends(key)
        describes = key in ("negative", "positive") or (single and key.endswith("ed"))
        # One word alone before a heading is more likely about it than a sentence.
        describes = describes or (self._key(self._beside(before, -1)) in ("", ".") and key not in self._language.digits)
        return start, start in self._made.doubted or describes or not (ends or stop - start > 2)

    def _changes_subject(self, at: int) -> bool:
        """Whether what follows is about somebody else."""
        return self._key(at).endswith("'s") or self._key(at) in ("maternal", "paternal", "donor", "recipient")

    def _stub_before(self, start: int, single: bool) -> int | None:
        """Where the few words begin that a heading would leave as no sentence: the "pelvic" of "pelvic examination"."""
        last = self._key(start - 1)
        if not (single and self._key(start) in ("history", "examination", "exam", "findings")):
            # A diagnosis or a drug alone is a sentence in a report, unless the report begins with it.
            complete = is_clinical(last) or last in self._language.number_words or self._finder.often_ends(last)
            closing = self._key(start) in ("plan", "impression", "assessment")
            if closing or (complete and start >= _LONGEST_QUALIFIER):
                return None
        for at in range(start - 1, start - _LONGEST_QUALIFIER, -1):
            grammar = self._is_in(at, "common", "serial_results") and self._key(at) != "not"
            if self._made.replacements[at] != (self._key(at),) or grammar:
                break
            if t.is_word(self._key(at)) and self._key(at - 1) in ("", ".", t.PARAGRAPH):
                return at
        return None

    def _completed(self, stop: int) -> int:
        """Where a cue stops once it has its "on discharge", the noun that it qualifies, or what its "of" calls for."""
        source = self._speech.source
        end = stop
        adjective = self._is_in(stop - 1, "qualifiers") or self._key(stop - 1).endswith(("ical", "ic", "ar"))
        if adjective and self._key(stop) in ("history", "examination", "exam"):
            return stop + 1
        if " ".join(source[stop : stop + 2]) in self._lists["occasions"]:
            end = stop if self._is_in(stop + 2, "verbs", "subjects") else stop + 2
        elif "of" in source[stop - 1 : stop + 1] or source[stop - 2 : stop] == ["of", "the"]:
            noun = next(at for at in count(stop) if self._key(at) not in ("of", "the"))
            end = noun + 1 if self._key(noun) in ("procedure", "operation", "surgery") else stop
        return end if self._made.replacements[stop:end] == [(word,) for word in source[stop:end]] else stop

    def _qualifies(self, at: int) -> bool:
        """ "Discontinued medications" and "substance and alcohol history" are not what their last words say."""
        if self._made.replacements[at] != (self._key(at),):
            return False
        return (
            self._is_in(at, "qualifiers")
            or (self._changes_subject(at) and not is_clinical(self._key(at)))
            or self._key(at - 1) == "past"
            or (self._key(at) == "and" and self._is_in(at - 1, "qualifiers"))
        )

    def _rename(self, start: int, stop: int, *, exactly: bool = False) -> None:
        """Makes a heading of the words as they were said."""
        proposed = self._made.replacements
        said = [key for key in self._speech.source[start:stop] if key not in self._fillers]
        if not exactly:
            while len(said) > 1 and said[-1] in self._lists["linking"]:
                said.pop()
        known = next(token for tokens in proposed[start:stop] for token in tokens[::-1] if t.is_heading(token))
        name = known if own_words(known) == said else self._finder.names.as_said(" ".join(said))
        nothing: list[Replacement] = [()]
        proposed[start:stop] = [(name,), *nothing * (stop - start - 1)]
