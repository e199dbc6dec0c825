import pytest
from PySide6.QtCore import QLocale

from editor.document.details import Details
from tests.support.details import PATIENT, begin, details, hidden, offered_speakers


def test_a_field_that_would_be_exported_is_never_hidden(typist):
    begin(typist, "a", "parliament")
    typist.page.job.set_facts(details={"patient": "Ann Wu"})
    assert hidden(details(typist)) == PATIENT - {"patient"}


def test_a_job_drafted_with_the_wrong_profile_can_be_given_its_kind(typist):
    typist.window.settings.rosters = {"parliament": ["Ann Lee MP"], "medical": ["Dr Rao"]}
    path = begin(typist, "letter", "parliament")
    dialog = details(typist)
    dialog.kinds.setCurrentText("Medical")
    assert (hidden(dialog), dialog.roster.toPlainText()) == ({"sitting"}, "Dr Rao")
    dialog.accept()
    typist.back()
    typist.open(path)
    assert offered_speakers(typist) == ["Dr Rao"]


@pytest.fixture
def american():
    usual = QLocale()
    QLocale.setDefault(QLocale("en_US"))
    yield
    QLocale.setDefault(usual)


def test_the_typist_sees_how_a_date_was_read_while_typing_and_afterwards(typist, american):
    begin(typist, "letter", "medical")
    dialog = details(typist)
    typist.press("Alt+B")
    typist.type("03/04/1961")
    assert dialog.dates["birth_date"].remark.text() == "Read as March 4, 1961, not April 3, 1961"
    typist.press("Return")
    typist.back()
    assert typist.window.notice.text == "“03/04/1961” was read as March 4, 1961, not April 3, 1961."
    assert Details.of(typist.page.job.facts).birth_date == "1961-03-04"
    assert details(typist).fields["birth_date"].text() == "March 4, 1961"
