"""Judges by its neighbours whether a phrase dictates a mark or a break."""

from itertools import count
from operator import or_

from models.text import tokens as t
from models.text.clinical import is_clinical
from models.text.commands.colons import colon_confidence
from models.text.commands.context import LIKELY, NEVER, SURE, UNLIKELY, CommandContext
from models.text.letters import is_letter

_LONGEST_QUESTION = 40
_LONGEST_QUOTATION = 60
_LONGEST_FRAGMENT = 5
_TOPIC_REACH = 12
_HABIT_REACH = 60


def confidence(words: CommandContext, start: int) -> float:
    stop, token = words.phrases[start], words.token_from(start)
    phrase = words.said(start, stop)
    closed = bool(words.mark_after(stop - 1)) or stop == len(words.keys)
    parted = bool(words.mark_after(start - 1))
    if start == 0 and token in t.CLOSING_MARKS:
        return NEVER
    if token == ":":
        return colon_confidence(words, start, closed, parted)
    if phrase == "quote":
        return _lone_quote(words, start)
    if phrase.endswith("line") and _may_be_catheter(words, start) and words.opens_sentence(start):
        return NEVER if not closed and words.at(stop) in words.rules.continuations[phrase] else UNLIKELY
    if parted and closed and not (token == "." and _is_listed(words, start)):
        return SURE
    if token in t.OPENING_MARKS or token in ("”", ")"):
        return NEVER if words.said(start - 1, stop) == "quote unquote" else SURE
    if not closed and words.at(stop) in words.rules.continuations.get(phrase, ()):
        return _before_continuation(words, start, token)
    if phrase == "period":
        return min(_period(words, start, closed, parted), _by_what_follows(words, start, closed))
    if not parted and words.at(start - 1) in words.rules.modifiers.get(phrase, ()):
        return NEVER
    if not parted and words.determiner_before(start, 1) is not None:
        return _after_determiner(words, start, token)
    if token == "," and not parted and (stop == len(words.keys) or words.token_from(stop) == "."):
        return UNLIKELY  # No sentence ends with one.
    if token == "?":
        return _question_mark(words, start)
    if t.is_break(token) and "paragraph" not in phrase:
        return _line(words, start, closed, parted)
    return UNLIKELY if token == t.PARAGRAPH and _is_numbered(words, stop) and not closed else SURE


def _lone_quote(words: CommandContext, start: int) -> float:
    """ "Quote" opens a quotation only if one is closed later."""
    later = (words.token_from(at) for at in range(start + 1, start + _LONGEST_QUOTATION))
    closes = next((token for token in later if token in ("“", "”")), "") == "”"
    noun = words.determiner_before(start, 1) is not None and words.at(start - 1) not in ("her", "that")
    return NEVER if not closes or words.token_from(start + 1) == "”" else UNLIKELY if noun else SURE


def _may_be_catheter(words: CommandContext, start: int) -> bool:
    """Where lines are the subject, "new line" may be a sentence of its own. Before a heading it is not."""
    stop = words.phrases[start]
    labelled = not words.punctuated or words.mark_after(stop) or words.token_from(stop + 1)
    if (words.is_in(stop, "headings") and labelled) or words.at(stop) == "number" or words.uses(start) > 2:
        return False
    near = (*range(start - _TOPIC_REACH, start), *range(stop, stop + _TOPIC_REACH))
    return any(words.is_in(at, "about_lines") and at - 1 not in words.phrases for at in near)


def _by_what_follows(words: CommandContext, start: int, closed: bool) -> float:
    """A stop is sure only if a sentence can follow it: not "and after intercourse", nor "last year"."""
    stop = start + 1
    if closed or words.is_capital(stop) or stop in words.phrases or words.mark_after(start - 1):
        return SURE
    if words.at(stop) in ("and", "or", "nor", "which", "whose"):
        return LIKELY if words.is_in(stop + 1, "subjects") else UNLIKELY
    end = next(at for at in count(stop) if at in words.phrases or not words.at(at) or at > stop + _LONGEST_FRAGMENT)
    if end > stop + _LONGEST_FRAGMENT or words.token_from(end) in (",", ":"):
        return SURE
    rest = range(stop, end)
    timed = [
        words.is_in(at, "adverbials") or words.at(at).removesuffix("s") in words.language.lists["periods"]
        for at in rest
    ]
    filling = (
        words.is_in(at, "determiners", "prepositions") or words.at(at) in words.language.cardinals for at in rest
    )
    if any(timed) and all(map(or_, timed, filling)):
        return UNLIKELY
    clause = any(words.is_in(at, "verbs") or words.at(at) in ("he", "she", "we", "i", "they", "it") for at in rest)
    return LIKELY if (words.is_in(stop, "prepositions") or words.at(stop) == "while") and not clause else SURE


def _is_listed(words: CommandContext, start: int) -> bool:
    """ "Mood, sleep, period, appetite": the recogniser takes it for one of several nouns."""
    return words.mark_after(start) == "," and not words.is_capital(start + 1) and start + 1 not in words.phrases


def _is_numbered(words: CommandContext, index: int) -> bool:
    key = words.at(index)
    numeric = key in words.language.cardinals or key.isdecimal()
    return numeric and not words.opens_sentence(words.phrase_starts[index])


def _after_determiner(words: CommandContext, start: int, token: str) -> float:
    """ "Her" and "that" also end clauses, and "a" may be a vitamin."""
    if words.at(start - 1) in ("her", "this", "that", "these", "those", "some", "each", "any"):
        return SURE if token == "," or words.is_in(words.phrases[start], "subjects", "headings") else LIKELY
    return LIKELY if token in (",", t.PARAGRAPH) and words.is_in(start - 2, "lettered") else UNLIKELY


def _before_continuation(words: CommandContext, start: int, token: str) -> float:
    """A dictated sentence can begin "of note", "started on" or "in summary"."""
    stop = words.phrases[start]
    if words.said(stop, stop + 2) == "of note":
        return SURE
    if token != "." and (words.uses(start) == 1 or words.determiner_before(start, 3) is not None):
        return NEVER
    modified = words.at(start - 1) in words.rules.modifiers["period"] or words.determiner_before(start, 1) is not None
    if token == "." and (modified or words.at(stop) == "of" or words.opens_sentence(start)):
        return NEVER
    return UNLIKELY


def _period(words: CommandContext, start: int, closed: bool, parted: bool) -> float:
    stop = start + 1
    subject = not closed and words.is_in(stop, "verbs")
    if words.token_before(start) == "." and start in words.phrase_starts:
        return NEVER if subject else SURE
    if words.token_from(stop) in (".", ",") and not _is_subject(words, stop):
        return SURE if is_letter(words.at(start - 1)) and is_letter(words.at(start - 2)) else NEVER  # As in "q.d.,".
    if parted or words.opens_sentence(start):
        return NEVER if subject or words.opens_sentence(start) else UNLIKELY
    ends = closed or words.is_in(stop, "subjects", "headings") or stop in words.phrases or words.at(stop) == "number"
    ends = ends or words.is_capital(stop)
    opened = words.determiner_before(start, 4)
    if words.is_in(start - 1, "prefixes") or (opened is not None and _is_hyphened_span(words, start - 1)):
        return UNLIKELY
    if opened is not None and _sets_stops_off(words, start):
        return UNLIKELY
    if opened == start - 1:
        return _after_pronoun(words, start, ends)
    if words.at(start - 1) in words.rules.modifiers["period"]:
        return UNLIKELY if ends and opened is None and words.at(start - 1) != "menstrual" else NEVER
    if words.is_in(start - 1, "prepositions") and not ends:
        return UNLIKELY
    if words.is_in(start - 1, "pronouns") and not words.is_in(start - 2, "labels", "readings"):
        return _after_number_or_no(words, start, ends)
    if opened is None and words.is_in(start - 1, "kinds_of_period") and not words.is_in(start - 2, "verbs"):
        return LIKELY if ends else UNLIKELY
    if opened is None and _lacks_noun(words, start - 1):
        return UNLIKELY
    if opened is None:
        return LIKELY if subject and words.at(stop) in ("is", "was") else SURE
    if words.is_in(opened - 1, "spanning") and words.opens_sentence(opened - 1):
        return UNLIKELY  # "Over the weekend" is no sentence.
    if words.is_in(start - 1, "spans"):
        return _after_span(words, start, opened, ends)
    if subject and words.at(stop) in ("is", "was", "has", "had"):
        return UNLIKELY
    if opened == start - 2 and may_end_a_name(words, start) and not ends and _continues(words, stop):
        return UNLIKELY
    if doubt := _while_no_noun(words, start, opened):
        return doubt
    spanned = words.at(opened - 1) in ("during", "throughout", "over", "within") and opened >= start - 2
    # "An apnea period occurred" and "the risk period continues": the words before it may only describe it.
    described = words.at(opened) in ("a", "an") and not words.is_in(opened + 1, "periods")
    goes_on = described or words.is_in(stop, "verbs", "conjunctions") or words.at(stop).endswith(("s", "ed", "ing"))
    if not ends and goes_on and words.opens_sentence(opened) and opened >= start - 3:
        return UNLIKELY
    return LIKELY if spanned or (not ends and goes_on) else SURE


def may_end_a_name(words: CommandContext, start: int) -> bool:
    """Any noun after "a" can say what kind of period is meant, as in "an apnea period"."""
    opened, last = words.determiner_before(start, 3), words.at(start - 1)
    if words.at(start) != "period" or opened is None or words.at(opened) not in ("a", "an"):
        return False
    counted = last in words.language.number_words or last in words.language.unit_starts or last.endswith("s")
    other_use = words.is_in(opened + 1, "periods") or words.is_in(opened - 1, "lettered") or is_letter(last)
    return not (counted or other_use or words.is_in(start - 1, "plain_nouns"))


def _continues(words: CommandContext, index: int) -> bool:
    return words.is_in(index, "prepositions", "conjunctions") or words.at(index) in ("following", "while", "when")


def _is_hyphened_span(words: CommandContext, index: int) -> bool:
    """ "3-month" or "symptom-free"."""
    head, _, last = words.at(index).rpartition("-")
    return bool(head) and (last in words.language.lists["periods"] or last in ("free", "out", "off"))


def _sets_stops_off(words: CommandContext, start: int) -> bool:
    """Whether the recogniser put a mark before the speaker's other stops, though not before this one."""
    if not words.punctuated:
        return False
    near = [at for at in range(start - _HABIT_REACH, start + _HABIT_REACH) if at != start]
    others = [at for at in near if words.at(at) == "period"]
    return len(others) > 1 and all(words.mark_after(at - 1) for at in others)


def _is_subject(words: CommandContext, index: int) -> bool:
    """Of "cramps period period is late", the second is the noun."""
    following = words.at(index + 1)
    return words.at(index) == "period" and (
        words.is_in(index + 1, "verbs") or following in words.rules.continuations["period"]
    )


def _after_pronoun(words: CommandContext, start: int, ends: bool) -> float:
    """ "She missed her period", but "I discussed it with her period"."""
    word = words.at(start - 1)
    if word == "a" and words.is_in(start - 2, "lettered"):
        return SURE
    if word not in ("her", "this", "that", "these", "those", "some", "each", "any") or not ends:
        return NEVER
    if word == "her":
        return LIKELY if words.at(start - 2) in ("to", "with", "for", "see", "seeing", "saw") else UNLIKELY
    return UNLIKELY if words.is_in(start - 2, "spanning") and words.at(start - 2) != "for" else LIKELY


def _after_number_or_no(words: CommandContext, start: int, ends: bool) -> float:
    """ "No period for months" and "had one period", but "twenty one period"."""
    if words.at(start - 1) == "no":
        return LIKELY if ends else NEVER
    counted = words.is_in(start - 2, "verbs") or words.at(start - 2) in ("only", "missed", "just")
    if counted:
        return LIKELY if ends else UNLIKELY
    before = words.at(start - 2)
    numeric = before in words.language.number_starts or is_letter(before) or words.is_in(start - 2, "numbered")
    return SURE if numeric or before in ("times", "over") else LIKELY


def _after_span(words: CommandContext, start: int, opened: int, ends: bool) -> float:
    """ "A two week period" and "a heavy period", but "twice a day period" and "the last two weeks period"."""
    if words.is_in(start - 1, "periods") or words.at(start - 1) in ("time", "quarter"):
        if opened == start - 2:
            return SURE if ends or words.at(opened) != "the" else LIKELY
        if words.at(start - 2) in words.language.cardinals or words.at(start - 2).isdecimal():
            return NEVER
        return SURE if ends else LIKELY
    if opened == start - 2:
        return UNLIKELY
    return SURE if ends and words.at(opened) not in ("a", "an") else LIKELY


def _while_no_noun(words: CommandContext, start: int, opened: int) -> float | None:
    """ "A lucid" is no end of a sentence. After "a", only a word that is known to be a noun is one."""
    last, indefinite = start - 1, words.at(opened) in ("a", "an")
    if words.at(opened) not in ("a", "an", "the", "his", "her", "another", "this") or words.is_in(last, "subjects"):
        return None
    if words.is_in(opened + 1, "periods") or any(words.is_in(at, "subjects") for at in range(opened + 1, last)):
        return None  # "Twice a day orally".
    if words.is_in(last, "plain_nouns"):
        return None
    if not _is_adjective(words, last):
        lasting = words.at(opened + 1) in ("short", "brief", "long", "prolonged")
        return LIKELY if indefinite and (lasting or not _is_noun(words, last)) else None
    awaited = opened == last - 1 or words.at(last) == "free" or _is_adjective(words, last - 1)
    if indefinite:
        return UNLIKELY if awaited or words.at(last - 1) == "very" or words.is_in(last - 1, "spans") else LIKELY
    return LIKELY if awaited and not words.is_in(last, "headings", "numbered") else None


def _lacks_noun(words: CommandContext, last: int) -> bool:
    """Where no article is near: "had lucid", "had one lucid", "a two day pain free"."""
    if words.at(last) == "free":
        opened = words.determiner_before(last, 6)
        return opened is not None and words.at(opened) in ("a", "an")
    had = words.at(last - 1 - (words.at(last - 1) == "one")) in ("had", "has", "have")
    return had and _is_adjective(words, last) and not words.at(last).endswith(("ed", "ing"))


def _is_adjective(words: CommandContext, index: int) -> bool:
    ending = words.ends_as(index, "adjective_endings") and not words.at(index).endswith("ment")
    return ending or words.is_in(index, "adjectives")


def _is_noun(words: CommandContext, index: int) -> bool:
    key, language = words.at(index), words.language
    amount = key in language.number_words or key in language.unit_starts or not key.isalpha() or is_letter(key)
    return (
        amount or is_clinical(key) or words.often_ends(key) or words.ends_as(index, "noun_endings") or key.endswith("s")
    )


def _question_mark(words: CommandContext, start: int) -> float:
    """Doctors also say it before a diagnosis that they are unsure of."""
    stop = words.phrases[start]
    if words.token_before(start) and not words.mark_after(start - 1):
        return NEVER
    if not words.at(stop) or words.mark_after(stop - 1) or t.is_break(words.token_from(stop)):
        return SURE
    first = next((at for at in range(start - 1, start - _LONGEST_QUESTION, -1) if words.opens_sentence(at)), start)
    return SURE if words.is_in(first, "asking") else UNLIKELY


def _line(words: CommandContext, start: int, closed: bool, parted: bool) -> float:
    """ "New line" may be a catheter and "next line" a therapy, unless what follows can only begin a sentence."""
    stop = words.phrases[start]
    within = not parted and not words.token_before(start) and start > 0
    if within and words.token_from(stop) in (".", ","):
        return NEVER
    if words.is_in(stop, "headings") or words.at(stop) == "number":
        return SURE
    if closed or words.is_in(stop, "subjects") or words.is_capital(stop):
        return LIKELY if within and words.uses(start) < 3 else SURE
    if words.at(stop).endswith("ed") or words.is_in(stop, "verbs", "prepositions", "conjunctions"):
        return UNLIKELY
    if words.uses(start) > 2 or words.said(start, stop) == "next number":
        return SURE
    return LIKELY if words.opens_sentence(start) or words.uses(start) > 1 else UNLIKELY
