import pytest

from models.text.harm import harm_kinds, harm_of


@pytest.mark.parametrize(
    ("text", "new", "kind"),
    [
        ("take [fifteen] milligrams", "fifty", "number"),
        ("two [point] five", "and", "number"),
        ("two [to] five days", "", "number"),
        ("give [] five", "point", "number"),
        ("in her [forties]", "thirties", "number"),
        ("five [milligrams] daily", "micrograms", "unit"),
        ("five m [] g daily", "c", "unit"),
        ("two [tablets] now", "puffs", "unit"),
        ("she [is] allergic", "isn't", "negation"),
        ("she is [stable] now", "unstable", "negation"),
        ("it is [a typical] case", "atypical", "negation"),
        ("the [left] knee", "right", "side"),
        ("insulin [every] evening", "", "frequency"),
        ("insulin every [evening]", "morning", "frequency"),
        ("twice a [day]", "week", "frequency"),
        ("every [] day", "other", "frequency"),
        ("for two [days]", "weeks", "frequency"),
        ("give it [b] i d", "t", "frequency"),
        ("give it [b.i.d.]", "t.i.d.", "frequency"),
        ("take [as] needed", "is", "frequency"),
        ("give it [orally]", "rectally", "route"),
        ("give it by [mouth]", "month", "route"),
        ("give it i [v]", "m", "route"),
        ("takes [aspirin] daily", "", "drug"),
        ("takes [Hydroxyzine,] daily", "hydralazine", "drug"),
        ("takes [met forming] daily", "metformin", "drug"),
        ("takes [potassium] now", "calcium", "drug"),
        ("takes [zorbex] five milligrams", "zantex", "drug"),
        ("take it [mornings]", "evenings", "frequency"),
        ("the [medial] edge", "lateral", "side"),
        ("she has [hypertension]", "hypotension", "term"),
        ("we [increase] it", "decrease", "instruction"),
        ("we [stop] it", "start", "instruction"),
        ("use the [puffs]", "drops", "unit"),
        ("it is [positive]", "possible", "finding"),
        ("she is [allergic]", "lethargic", "finding"),
        ("stage [to be] disease", "i i b", "number"),
        ("use it [before] walking", "after", "meaning"),
        ("her [hip] hurts", "knee", "meaning"),
        ("she has [a trial] fibrillation", "atrial", "term"),
        ("what a [day] it was", "play", None),
        ("she [takes] five milligrams", "took", None),
        ("[hugh] takes aspirin five milligrams every day", "she", None),
        ("aspirin twice a day [and] rest", "then", None),
    ],
)
def test_the_kind_of_harm_that_a_change_could_do(text, new, kind):
    before, old, after = (part.split() for part in text.replace("]", "[").split("["))
    assert harm_of([*before, *old, *after], len(before), len(before) + len(old), new.split()) == kind


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("she is [unable] to", "negation"),
        ("it is [unremarkable.]", "negation"),
        ("it is [nonenhancing]", "negation"),
        ("she is [afebrile]", "negation"),
        ("there is [know] evidence", "negation"),
        ("the [write] ankle", "side"),
        ("takes [to] tablets", "number"),
        ("give it [b.i.d.]", "frequency"),
        ("twice a [day]", "frequency"),
        ("by [mouth]", "route"),
        ("takes [metfromin] now", "drug"),
        ("takes met [forming] 500 mg", "drug"),
        ("takes - [zorbex] 2.5mg", "drug"),
        ("she [takes] 500 mg", None),
        ("I [understand] the [university]", None),
        ("go [to] bed", None),
    ],
)
def test_the_kind_of_a_word_among_others(text, kind):
    words = text.split()
    kinds = harm_kinds([word.strip("[]") for word in words])
    assert {own for word, own in zip(words, kinds, strict=True) if word.startswith("[")} == {kind}
