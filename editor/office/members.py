"""Reads a list of members, as parliaments publish them and spreadsheets save them, into a sitting's roster."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path

from editor.assist.sitting.folder import Member, Notes, SittingFolder, default_folder, folder_of
from editor.document.direction import read_in_safe_order
from editor.document.tokens import clean
from editor.store.schema import is_job
from editor.store.store import Store
from lattice.base.errors import RedraftError
from lattice.base.textfile import read_text

MOST_MEMBERS = 5000
_LARGEST_BYTES, _LONGEST_CELL, _ROWS_ABOVE_TITLES = 8 << 20, 200, 20
_DECLARED = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)
_TITLES = {
    "name": "displayas displayname namedisplayas fullname fulltitle membername membersname nameofmember mpname name "
    "member members mp msp mep td senator deputy councillor speaker representative listas nomcomplet nom nombre naam "
    "namn navn nome nimi mitglied abgeordneter depute",
    "first": "firstname firstnames forename forenames givenname givennames first preferredname christianname vorname "
    "prenom voornaam roepnaam fornamn fornavn etunimi imie",
    "last": "lastname surname familyname last nachname familienname nomdefamille achternaam efternamn etternavn "
    "efternavn sukunimi apellidos apellido cognome nazwisko",
    "particle": "tussenvoegsel namenszusatz praefix",
    "title": "honorific honorifictitle courtesytitle title salutation prefix nameprefix titel akadtitel titre civilite",
    "office": "office role position portfolio jobtitle parliamentarytitle parliamentarytitles ministerialtitle",
    "constituency": "constituency constituencyname electorate riding district division ward seat memberfor region "
    "wahlkreis circonscription circonscriptionelectorale valkrets kieskring state country",
    "party": "party partyname politicalparty politicalaffiliation affiliation caucus politicalgroup group fraktion "
    "partei parti partij fractie partido partito groupe",
}
"""Column titles without blanks, marks or accents. Of two columns for one thing, the earlier named is used."""
_OTHER_TITLES = re.compile(r"(person|member|mp)?(id|no|nr|number)|e?mail(address)?|(tele)?phone|ur[il]|gender|address")
_HONORIFIC = re.compile(
    r"((the|rt|right|hon|honourable|mr|mrs|ms|miss|mx|dr|prof|professor|sir|dame|lord|lady|baroness|rev|cllr|"
    r"councillor|senator|sen|deputy|m|mme|herr|frau)\.?( |$))+",
    re.IGNORECASE,
)
_SUFFIX = re.compile(r"([JS]r\.?|[IVX]{2,4}|([A-Z]{2,4} ?)+)")
_NOBODY = re.compile(
    r"\W*((seat|si[eè]ge|currently)\W+)?((vacan(t|te|cy)|vakant|unbesetzt|unfilled|tb[acd]|n/a|none|unknown|"
    r"to be (announced|confirmed|elected)|(grand |sub)?totals?)\W*)+((seat|members?|since|pending)\b.*)?",
    re.IGNORECASE,
)
"""What stands in the place of a name."""
_PARTY = re.compile(r"\b(party|labour|conservative|liberal|democrat|republican|green|independent|snp|dup)s?\b", re.I)


def sitting_folder(path: Path) -> Path:
    """For that folder itself, one of its jobs, or a job or recording that is yet to be split."""
    if not path.exists():
        raise RedraftError(f"{path}: no such file or folder.")
    if not is_job(path):
        return path if path.is_dir() else default_folder(path)
    with closing(Store(path, read_only=True)) as store:
        return folder_of(store.path, store.facts())


def keep_members(members: Sequence[Member], table: Path, folder: Path) -> None:
    """A list takes the place of an earlier one from a file of the same name, and stands beside any other."""
    sitting = SittingFolder(folder)
    sitting.write(sitting.file_for("members", table.name.casefold()), Notes(tuple(members)))


def read_members(path: Path, encoding: str | None, warnings: list[str]) -> list[Member]:
    if path.suffix.lower() in (".xlsx", ".xls", ".ods", ".numbers"):
        raise RedraftError(f"{path} is a spreadsheet. Save it as CSV first.")
    [text] = read_in_safe_order([read_text(path, _LARGEST_BYTES, encoding, warnings)], str(path), warnings)
    rows = _rows(text, path)
    if len(rows) > MOST_MEMBERS + _ROWS_ABOVE_TITLES:
        raise RedraftError(f"{path}: a list may have {MOST_MEMBERS:,} members, and this has {len(rows):,} rows.")
    titled = next(((at, found) for at, row in enumerate(rows[:_ROWS_ABOVE_TITLES]) if (found := _titled(row))), None)
    if titled:
        rows, columns = [row for row in rows[titled[0] + 1 :] if row != rows[titled[0]]], titled[1]
    else:
        columns = _guessed(rows)
    members = [_member({kind: row[at] for kind, at in columns.items() if at < len(row)}) for row in rows]
    usable = [member for member in members if _is_name(member.name) and max(map(len, member)) <= _LONGEST_CELL]
    usable = [member for member in usable if not _NOBODY.fullmatch(member.name)]
    if not usable or (not titled and 2 * len(usable) < len(members)):
        raise RedraftError(
            f"{path}: no members were found. Give it a column with the title Name, or First name and Surname."
        )
    if not titled and max(map(len, rows)) > 1:
        example = ", ".join(f"{kind} “{cell}”" for kind, cell in usable[0]._asdict().items() if cell)
        warnings.append(f"{path} has no column titles that Redraft knows. Its first member was read as: {example}.")
    if skipped := len(members) - len(usable):
        warnings.append(f"{path}: left out {skipped} row{'s' * (skipped > 1)} with no usable name.")
    return _told_apart(list(dict.fromkeys(usable)))


def _rows(text: str, path: Path) -> list[list[str]]:
    declared = _DECLARED.match(text)
    text = text[declared.end() :] if declared else text
    # A comma comes last, since "Lee, Ann" has one whatever divides the columns.
    lines = [line for line in re.sub(r'"[^"]*"', "", text).split("\n") if line.strip()]
    dividing = (mark for mark in "\t;|" if 2 * sum(mark in line for line in lines) > len(lines))
    delimiter = declared[1] if declared else next(dividing, ",")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        parsed = list(reader)
    except csv.Error as error:
        raise RedraftError(f"{path}: line {reader.line_num} has a stray quotation mark, or is too long.") from error
    if text.count('"') % 2 and any("\n" in cell for row in parsed for cell in row):
        raise RedraftError(f"{path} has a quotation mark that is never closed.")
    rows = [[" ".join(clean(unicodedata.normalize("NFC", cell)).split()) for cell in row] for row in parsed]
    # A plain list of "Lee, Ann" has a blank after each comma, which a spreadsheet never writes.
    is_plain = delimiter == "," and all(line.count(",") == line.count(", ") <= 1 for line in lines) and '"' not in text
    if is_plain and not any(_titled(row) for row in rows[:1] if len(row) > 1) and _are_parts(rows):
        rows = [[", ".join(row)] for row in rows]
    return [row for row in rows if any(row)]


def _are_parts(rows: Sequence[Sequence[str]]) -> bool:
    """Whether most begin with one word, as a surname is and a whole name is not."""
    return 2 * sum(" " not in row[0] for row in rows if row) > len(rows)


def _titled(row: Sequence[str]) -> dict[str, int]:
    """The columns by what they hold, if this row has their titles."""
    keys = ["".join(filter(str.isalpha, unicodedata.normalize("NFKD", cell.casefold()))) for cell in row]
    columns = {}
    for kind, titles in _TITLES.items():
        forms = (form for title in titles.split() for form in (title, f"name{title}", f"member{title}"))
        if (at := next((keys.index(form) for form in forms if form in keys), None)) is not None:
            columns[kind] = at
    if "first" in columns and "last" not in columns and "name" in columns:  # As in "Vorname; Name".
        columns["last"] = columns.pop("name")
    if (
        "last" in columns
        and "first" not in columns
        and "name" in columns
        and keys[columns["name"]] in ("name", "nombre", "nome")
    ):
        columns["first"] = columns.pop("name")
    # One word such as "Speaker" or "Deputy" may as well be an office in a member's own row.
    known = len(columns) + sum(bool(_OTHER_TITLES.fullmatch(key)) for key in keys)
    is_sure = known > 1 or sum(map(bool, row)) == 1 or any("name" in keys[at] for at in columns.values())
    return columns if is_sure and not columns.keys().isdisjoint(("name", "last")) else {}


def _guessed(rows: Sequence[Sequence[str]]) -> dict[str, int]:
    """Without titles: honorifics and parties are known by their words or by recurring, and the name stands first."""
    columns: dict[str, int] = {}
    free: list[tuple[int, list[str]]] = []
    for at in range(max(map(len, rows), default=0)):
        cells = [row[at] for row in rows if at < len(row) and row[at]]
        if not _most(list(map(_is_name, cells))):
            continue
        if _most([bool(_HONORIFIC.fullmatch(cell)) for cell in cells]):
            columns.setdefault("title", at)
        elif len(rows[0]) > 1 and (3 * len(set(cells)) <= len(cells) or _most([bool(_PARTY.search(c)) for c in cells])):
            columns.setdefault("party", at)
        else:
            free.append((at, cells))
    inverted = [one for one in free if _most([", " in cell or bool(_HONORIFIC.match(cell)) for cell in one[1]])]
    single = [_most([" " not in cell for cell in cells]) for _, cells in free]
    whole = [one for one, is_single in zip(free, single, strict=True) if not is_single]
    if not inverted and single[:2] == [True, True]:
        columns["first"], columns["last"] = free.pop(0)[0], free.pop(0)[0]
    elif free:
        free.remove(name := (inverted or whole or free)[0])
        columns["name"] = name[0]
    return columns | ({"constituency": free[0][0]} if free else {})


def _member(cells: Mapping[str, str]) -> Member:
    parts = " ".join(filter(None, (cells.get(kind) for kind in ("first", "particle", "last"))))
    name = _in_spoken_order(cells.get("name", "")) or parts
    if name.isupper() or _has_shouted_surname(name):
        name = re.sub(r"[^\W\d_]+", lambda word: _unshouted(word[0]), name)
    title, office = cells.get("title", ""), cells.get("office", "")
    if not _HONORIFIC.fullmatch(title):
        office = office or title
    elif name and not _HONORIFIC.match(name):
        name = f"{title} {name}"
    return Member(name, cells.get("constituency", ""), cells.get("party", ""), office)


def _in_spoken_order(name: str) -> str:
    """ "Lee, Dr Ann" is turned round, but not "John Smith, Jr." or "Ann Lee, MP"."""
    last, *others = (part.strip() for part in name.split(","))
    is_shouted = name.isupper()
    suffixes = [part for at, part in enumerate(others) if _SUFFIX.fullmatch(part) and (at or not is_shouted)]
    firsts = sorted((part for part in others if part not in suffixes), key=lambda part: not _HONORIFIC.fullmatch(part))
    return " ".join(filter(None, [*firsts, last, *suffixes]))


def _has_shouted_surname(name: str) -> bool:
    """As the European Parliament writes them. Letters such as OBE follow a name that is whole without them."""
    words = name[title.end() if (title := _HONORIFIC.match(name)) else 0 :].split()
    shouted = [word for word in words if word.isupper() and len(word.strip(".")) > 1 and "." not in word]
    return bool(shouted) and (len(words) - len(shouted) < 2 or any(len(word) > 4 for word in shouted))


def _unshouted(word: str) -> str:
    if word.startswith(("Mc", "MC")) and word[2:].isupper():
        return f"Mc{word[2:].capitalize()}"
    return word.capitalize() if word.isupper() else word


def _is_name(text: str) -> bool:
    return any(map(str.isalpha, text)) and not re.search(r"[\d@<>{}=]|://", text)


def _most(answers: Sequence[bool]) -> bool:
    return 2 * sum(answers) > len(answers)


def _told_apart(members: list[Member]) -> list[Member]:
    """Two of one name are announced with their constituencies."""
    counts = Counter(member.name for member in members)
    return [
        member._replace(name=f"{member.name} ({aside})")
        if counts[member.name] > 1 and (aside := member.constituency or member.party)
        else member
        for member in members
    ]
