import pytest

from models.text.harm import harm_of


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
        ("what a [day] it was", "week", None),
        ("[hugh] takes aspirin five milligrams every day", "she", None),
        ("aspirin twice a day [and] rest", "then", None),
    ],
)
def test_the_kind_of_harm_that_a_change_could_do(text, new, kind):
    before, old, after = (part.split() for part in text.replace("]", "[").split("["))
    assert harm_of([*before, *old, *after], len(before), len(before) + len(old), new.split()) == kind
