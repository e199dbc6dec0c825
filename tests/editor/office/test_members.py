import pytest

from editor.office.members import read_members
from lattice.base.errors import RedraftError

ANN, BOB = ("Ann Lee", "Leeds East", "Labour", ""), ("Bob O’Ray", "Hove", "Green", "")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Name,Constituency,Party\r\nAnn Lee,Leeds East,Labour\r\nBob O’Ray,Hove,Green\r\n", "utf-8-sig"),
        ("Party;Surname;Constituency;First name\nLabour;Lee;Leeds East;Ann\nGreen;O’Ray;Hove;Bob\n;;;\n", "cp1252"),
        (
            "Members, 2031,\n\nID,Member,Riding,Political Affiliation\n"
            '1,"Lee, Ann",Leeds East,Labour\n2,"O’Ray, Bob",Hove,Green',
            "utf-8",
        ),
        ("sep=;\nName;Vorname;Fraktion;Wahlkreis\nLee;Ann;Labour;Leeds East\nO’Ray;Bob;Green;Hove\n", "utf-8"),
        (
            "Name (Display as)\tName (List as)\tParty\tConstituency\n"
            "Ann Lee\tLee, A\tLabour\tLeeds East\nBob O’Ray\tO’Ray, B\tGreen\tHove",
            "utf-16",
        ),
        ("Lee, Ann;Labour;Leeds East\nO’Ray, Bob;Green;Hove\n", "utf-8"),
        ("1,Ann,Lee,Leeds East,Labour,a@b.uk\n2,Bob,O’Ray,Hove,Green,b@b.uk\n", "utf-8"),
        (
            "fullName,country,politicalGroup\n"
            "Ann LEE,Leeds East,Labour\nBob O’RAY,Hove,Green\nAnn LEE,Leeds East,Labour",
            "utf-8",
        ),
    ],
)
def test_lists_as_they_are_published(tmp_path, text, encoding):
    (path := tmp_path / "members.csv").write_bytes(text.encode(encoding))
    assert read_members(path, None, []) == [ANN, BOB]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Lee, Ann\nvan Dam, Dr Bob\nRay, Cy\n", ["Ann Lee", "Dr Bob van Dam", "Cy Ray"]),
        ("Ann Lee\nBob Green\n", ["Ann Lee", "Bob Green"]),
        ("Title,Name\nRt Hon Sir,Bob Ray\nMinister for Health,Ann Lee OBE\n", ["Rt Hon Sir Bob Ray", "Ann Lee OBE"]),
        ('Name\n"John Smith, Jr."\n"Ray, Bob, MP"\n"MCKAY, ANN"\n', ["John Smith Jr.", "Bob Ray MP", "Ann McKay"]),
        ("Name,Seat\nJo Li,Hove\nJo Li,Bath\n", ["Jo Li (Hove)", "Jo Li (Bath)"]),
    ],
)
def test_names_are_written_as_a_speaker_is_announced(tmp_path, text, names):
    (path := tmp_path / "members.csv").write_text(text)
    assert [member.name for member in read_members(path, None, [])] == names


def test_a_guess_at_the_columns_and_rows_left_out_are_told(tmp_path):
    (path := tmp_path / "members.csv").write_text("Ann Lee,Hove\nBob Ray,Bath\n,Leeds\n")
    read_members(path, None, warnings := [])
    assert "name “Ann Lee”, constituency “Hove”" in warnings[0] and "left out 1 row" in warnings[1]


@pytest.mark.parametrize(
    "text", ["", "Name,Party\n", "1,2\n3,4\n", 'Name\n"Ann Lee\nBob Ray\n', "a\0b", "Name\n" + "x\n" * 6000]
)
def test_what_is_no_list_is_refused_by_name(tmp_path, text):
    (path := tmp_path / "members.csv").write_text(text)
    with pytest.raises(RedraftError, match=r"members\.csv"):
        read_members(path, None, [])
