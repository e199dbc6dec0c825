from editor.writing.searching import Search


def test_options_narrow_the_matches():
    text = "Bill billed a bill (a.b) don’t"
    assert Search("bill").spans(text) == [(0, 4), (5, 9), (14, 18)]
    assert Search("bill", match_case=True, whole_words=True).spans(text) == [(14, 18)]
    assert [len(Search(wanted).spans(text)) for wanted in ("", ".", "(a", "don't")] == [0, 1, 1, 1]


def test_a_replacement_keeps_the_case_unless_the_case_is_the_point():
    assert [Search("bill").replacement(found, "act") for found in ("bill", "Bill", "BILL")] == ["act", "Act", "ACT"]
    assert Search("Bill").replacement("Bill", "act") == "act"
    assert Search("nhs").replacement("NHS", "Nhs") == "Nhs"
