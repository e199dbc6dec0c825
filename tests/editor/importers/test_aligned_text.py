import zipfile
from pathlib import Path

import docx
import numpy as np
import pytest

from editor.audio.decoding import decode, to_mono
from editor.importers.detection import ImportOptions, preview, read_source
from editor.importers.sample import Sample
from lattice.base.errors import RedraftError
from lattice.base.progress import no_progress
from tests.editor.audio.sounds import write_wav
from tests.support.sphinx import needs_sphinx

pytestmark = needs_sphinx
DEMO = Path(__file__).parents[3] / "resources" / "demo" / "parliament"
FIRST, SECOND = (DEMO / "script.txt").read_text(encoding="utf-8").splitlines()[:2]


@pytest.fixture
def audio(tmp_path):
    samples = to_mono(np.concatenate(list(decode(DEMO / "parliament.ogg", 16000))))
    return write_wav(tmp_path / "talk.wav", samples[:140_000], 16000)


def test_a_document_keeps_its_wording_and_strays_are_doubted(tmp_path, audio):
    paragraphs = [FIRST.replace("Speaker", "Speekur"), "(Interruption by 25 Members.)", SECOND]
    document = docx.Document()
    for paragraph in paragraphs:
        document.add_paragraph(paragraph)
    document.save(tmp_path / "talk.docx")
    assert preview(Sample(tmp_path / "talk.docx"), ImportOptions(), no_progress).source is None
    first, stray, second = segments = read_source(tmp_path / "talk.docx", ImportOptions()).segments
    assert [" ".join(word.word for word in segment.words) for segment in segments] == paragraphs
    assert {word.confidence for word in first.words} == {1}
    assert sum(word.confidence < 1 for word in second.words) <= 1
    assert max(word.confidence for word in stray.words) < 0.5
    assert second.offset_seconds == pytest.approx(4.9, abs=0.3)


def test_the_wrong_recording_is_refused(tmp_path, audio):
    (tmp_path / "a.txt").write_text("She takes metformin twice daily, and her blood pressure was normal at the clinic.")
    with pytest.raises(RedraftError, match="were heard in"):
        read_source(tmp_path / "a.txt", ImportOptions(audio=audio))


@pytest.mark.parametrize(
    ("xml", "cause"),
    [
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "entities"),
        ("<a>" * 5000 + "</a>" * 5000, "deeply"),
        (None, "64 MB"),
    ],
    ids=["entities", "nesting", "bomb"],
)
def test_hostile_documents_are_refused(tmp_path, audio, xml, cause):
    with zipfile.ZipFile(tmp_path / "talk.docx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("word/document.xml", xml or " " * (65 << 20))
    with pytest.raises(RedraftError, match=cause):
        read_source(tmp_path / "talk.docx", ImportOptions())
