from datetime import date

import pytest
from PySide6.QtCore import QLocale

from editor.ui.dialogs.dates import read_date, written
from lattice.base.errors import RedraftError
from tests.support.details import APRIL_3, MARCH_4, TODAY, read_typed


@pytest.mark.parametrize("locale", ["en_GB", "en_US", "de_DE", "sv_SE", "C"])
@pytest.mark.parametrize(
    "typed",
    ["3 April 2031", "3rd of April, 2031", "Apr 3 2031", "april 3rd", "03-APR-31", "3Apr2031", "Thu 3 Apr 2031",
     "2031-04-03", "2031/4/3", "2031 April 3", "20310403", "2031年4月3日"],
)  # fmt: skip
def test_a_date_with_one_reading_has_it_everywhere(typed, locale):
    assert read_typed(typed, locale) == (APRIL_3, None)


@pytest.mark.parametrize("typed", ["03/04/2031", "3.4.31", "3-4-2031", "3 4 31", "03042031", "030431", "3/4"])
def test_figures_with_two_readings_follow_the_locale_and_name_the_other(typed):
    assert read_typed(typed, "en_GB") == read_typed(typed, "de_DE") == (APRIL_3, MARCH_4)
    assert read_typed(typed, "en_US") == (MARCH_4, APRIL_3)


def test_nobody_is_born_in_the_future():
    assert read_typed("14 June 31", birth=True)[0].year == 2031
    assert read_typed("16 June 31", birth=True)[0].year == 1931
    assert read_typed("1 May 45", birth=True)[0].year == 1945
    for typed in ("1 May 2045", "1 May"):
        with pytest.raises(RedraftError):
            read_typed(typed, birth=True)


@pytest.mark.parametrize(
    "typed",
    ["31/02/2031", "13/13/2031", "April 2031", "2031", "3/4/203", "soon", "Friday 3 April 2031", "3 Ju 2031",
     "3 March April 2031", "1/2/3/4", "9" * 5000 + "/1/2031", "9" * 30 + " May", "", "about 3 April 2031"],
    ids=lambda typed: typed[:20],
)  # fmt: skip
def test_what_is_no_date_is_refused_with_an_example(typed):
    with pytest.raises(RedraftError, match="Try 31/5/2031 or 31 May 2031"):
        read_typed(typed)


def test_a_date_as_it_is_shown_reads_back_in_every_language():
    for locale in QLocale.matchingLocales(QLocale.Language.AnyLanguage, QLocale.Script.AnyScript, QLocale.Country(0)):
        for day in (date(2031, month, 3) for month in range(1, 13)):
            assert read_date(written(day, locale), locale, TODAY) == (day, None), locale.name()
