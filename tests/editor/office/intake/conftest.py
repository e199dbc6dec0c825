import pytest

from tests.support.intake import Office


@pytest.fixture
def office(tmp_path):
    (tmp_path / "work").mkdir()
    with Office(tmp_path / "work").standing_in() as office:
        yield office
