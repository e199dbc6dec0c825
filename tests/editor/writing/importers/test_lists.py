import pytest

from editor.document.fields import FIELD
from editor.writing.abbreviations import Abbreviations, Entry, abbreviations_path, load_entries, merged, save_entries
from lattice.base.errors import RedraftError
from tests.support.abbreviation_lists import listed as listed


@pytest.mark.parametrize(
    ("name", "text", "encoding"),
    [
        ("a.csv", 'hm,"Hon. Member, café"\npt,patient\n', "utf-8"),
        ("a.csv", "My list\r\n\r\nAbbreviation;Expansion\r\nhm;Hon. Member, café\r\npt;patient;;", "cp1252"),
        ("a.csv", 'sep=,\nText,Shortcut\n"Hon. Member, café",hm\npatient,pt', "utf-8-sig"),
        ("a.csv", 'id,Short,,Long,note\n1,hm,,"Hon. Member, café",x\n2,pt,,patient,', "utf-8"),
        ("a.txt", "hm\tHon. Member, café\npt\tpatient\n", "utf-16"),
        ("a.txt", "::hm::Hon. Member`, café ; note\n:*:pt::patient", "utf-8"),
        (
            "a.yml",
            "matches:\n- {trigger: hm, replace: 'Hon. Member, café'}\n- {triggers: [pt], replace: patient}",
            "utf-8",
        ),
    ],
)
def test_each_kind_of_list_gives_the_same_entries(listed, name, text, encoding):
    entries, imported = listed(name, text, encoding)
    assert entries == {"hm": "Hon. Member, café", "pt": "patient"}
    assert ("Windows-1252" in imported.remarks) == (encoding == "cp1252")


def test_a_table_tells_what_it_passed_over(listed):
    entries, imported = listed("a.csv", "a,one\na,two\nb c,three\nd,\ne,x,y\nf,four\n")
    assert entries == {"a": "one", "f": "four"}
    assert imported.remarks.startswith("Passed over 4: ") and "1 with more than two columns" in imported.remarks


def test_a_stray_quotation_mark_swallows_nothing(listed):
    assert listed("a.tsv", 'a\t"one\nb\ttwo')[0] == {"a": '"one', "b": "two"}
    with pytest.raises(RedraftError, match="line 2 has a stray"):
        listed("a.csv", 'z,zero\na,"one\nb,two')


def test_only_hotstrings_that_type_text_are_taken(listed):
    script = (
        "/*\n::old::gone\n*/\n::a::Yes{!}{Enter}No`nMaybe\n::b::\n(\nfirst\nsecond\n)\n:T:c::{x} ^y\n"
        ":X:d::Run notepad\n::e::\nRun calc\nreturn\n::f::x{Left 3}\n:?:g::ing\n^j::Send hi"
    )
    entries, imported = listed("a.ahk", script)
    assert entries == {"a": "Yes!\nNo\nMaybe", "b": "first\nsecond", "c": "{x} ^y"}
    assert imported.passed_over == {"a script to run": 2, "keys to press": 1, "a trigger inside words": 1}


def test_only_plain_espanso_matches_are_taken(listed):
    matches = [
        "{trigger: no, replace: 010}",
        "{trigger: ':q', replace: 'a $|$ b'}",
        "{trigger: x, replace: '{{out}}', vars: [{type: shell}]}",
        "{regex: a.*, replace: b}",
        "{trigger: y, image_path: a.png}",
        "{trigger: z, replace: !!python/object/apply:len [a]}",
    ]
    entries, imported = listed("a.yml", f"matches: [{', '.join(matches)}]")
    assert (entries, imported.passed_over.total()) == ({"no": "010", ":q": "a [[…]] b"}, 4)


_LAUGHS = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(30))
_FANNED = f"m: &m {{triggers: [{'a, ' * 500}], replace: b}}\nmatches: [{'*m, ' * 900}]"
_REFUSED = {
    "laughs.yml": (_LAUGHS + "matches: [{triggers: *a30, replace: b}]", "no abbreviations"),
    "fanned.yml": (_FANNED, "may hold"),
    "deep.yml": ("- " * 5000, "too intricate"),
    "looped.yml": ("matches: &m [*m]", "not valid YAML"),
    "broken.yml": ("matches:\n- a: b\n c", "line 3"),
    "empty.csv": ("", "no abbreviations"),
    "long.csv": ("".join(f"a{n},b\n" for n in range(30_001)), "30,000"),
}


@pytest.mark.parametrize("name", _REFUSED)
def test_bad_lists_are_refused_by_name(listed, name):
    with pytest.raises(RedraftError, match=f"{name}.*{_REFUSED[name][1]}"):
        listed(name, _REFUSED[name][0])


def test_expansion_follows_the_typed_case():
    table = Abbreviations(
        [Entry("pt", "patient"), Entry("US", "ultrasound"), Entry("s", "sir"), Entry("p", "pH value")]
    )
    found = [table.expand(typed) for typed in ("pt", "Pt", "(PT", "US", "P", "us", "apt", "it's")]
    assert [each and each[1] for each in found] == [
        *("patient", "Patient", "PATIENT", "ultrasound", "pH value"),
        *(None, None, None),
    ]


def test_the_list_begins_with_starters_and_is_stored():
    starters = load_entries()
    assert starters and all(entry.name and not entry.fault and FIELD.search(entry.text) for entry in starters)
    entries, clashes = merged(starters, [Entry("þ", "þing\n😀"), Entry("ncxr", "other")])
    save_entries(entries)
    assert (load_entries(), clashes) == ([*starters, Entry("þ", "þing\n😀")], 1)


@pytest.mark.parametrize("stored", ["{", '{"format": 2}', '{"format": 1, "entries": [{"abbreviation": 1, "text": 2}]}'])
def test_an_unreadable_list_is_reported_and_never_overwritten(stored):
    abbreviations_path().write_text(stored)
    with pytest.raises(RedraftError, match=r"abbreviations\.json"):
        load_entries()
    save_entries([])
    assert (load_entries(), abbreviations_path().with_suffix(".unread-1.json").read_text()) == ([], stored)


def test_a_first_entry_is_not_taken_for_titles(listed):
    for short, long in [("abbr", "abbreviation"), ("code", "code blue"), ("key", "text me")]:
        assert listed("a.csv", f"{short},{long}\n")[0] == {short: long}


@pytest.mark.parametrize("text", ["a,take 1,000 mg\nb,take 2,500 mg\n", "a,Dear Sir, hello\nb,Yours, Ann\n"])
def test_a_text_with_a_bare_comma_is_not_cut_short(listed, text):
    with pytest.raises(RedraftError, match="2 with more than two columns"):
        listed("a.csv", text)
