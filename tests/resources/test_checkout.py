"""The repository survives a clone on Windows and macOS."""

from pathlib import PureWindowsPath

from tests.support.checkout import git, needs_git


@needs_git
def test_every_file_can_be_checked_out():
    rows = [row.split("\t") for row in git("ls-files", "-z", "--stage").decode().split("\0") if row]
    names = [name for _, name in rows]
    reserved = {"con", "prn", "aux", "nul", *(f"{port}{number}" for port in ("com", "lpt") for number in range(10))}
    parts = {part for name in names for part in PureWindowsPath(name).parts}
    assert [name for mode, name in rows if mode.startswith("12")] == [], "links"
    assert [part for part in parts if part.partition(".")[0].lower() in reserved or part.endswith((".", " "))] == []
    assert [name for name in names if len(name) > 120 or not name.isascii() or set(name) & set('<>:"|?*\\')] == []
    assert len({name.lower() for name in names}) == len(names)
