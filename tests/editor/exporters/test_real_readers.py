"""The exports in the programs that people open them with."""

import os
import shutil
import subprocess

import numpy as np
import pytest

from tests.editor.audio.sounds import write_wav
from tests.editor.exporters.samples import OFFICE_LETTER, exported, job_with, line, pdf_pages, row
from tests.support.browser import CHROMIUM, browser_page

DEMANDED = bool(os.environ.get("REDRAFT_TEST_READERS"))
LIT = "document.querySelector('.playing')?.textContent"
PLAYER = "document.querySelector('audio')"


def word(text):
    return f"[...document.querySelectorAll('[data-start]')].find(word => word.textContent === '{text}')"


@pytest.mark.skipif(not (CHROMIUM or DEMANDED), reason="needs Chromium")
def test_the_web_page_plays_its_words_by_mouse_and_by_keyboard(tmp_path):
    audio = write_wav(tmp_path / "é #1.wav", np.zeros(8000 * 60), 8000)
    job = job_with(tmp_path, [*OFFICE_LETTER, *row("תרופה", "10 - 20")], audio=audio)
    with browser_page(tmp_path / "profile") as page:
        page.open(exported(job, "html"))
        page.value(f"seeks = []; {PLAYER}.onseeking = event => seeks.push(event.target.currentTime)")
        page.press("Tab", "ArrowRight", "ArrowDown", "ArrowDown", "ArrowDown", "ArrowDown", "ArrowUp", "ArrowLeft")
        assert page.value("document.activeElement.textContent") == "tests"
        page.press("Enter")
        page.until(f"seeks.length === 1 && !{PLAYER}.paused")
        page.press(" ")
        assert page.value(f"{PLAYER}.paused")
        page.click(word("Platelets"))
        page.until(f"seeks.length === 2 && {PLAYER}.currentTime > 5.2 && !{PLAYER}.paused")
        assert page.value("seeks") == pytest.approx([2.1, 4.5], abs=0.1)
        page.press(" ")
        for seconds, expected in ((5.5, "109/L"), (0.3, "Patel")):
            page.value(f"{PLAYER}.currentTime = {seconds}")
            page.until(f"{LIT} === '{expected}'")
        page.press("Tab")
        assert not page.value("document.querySelector('main').contains(document.activeElement)")

        lefts = "[...row.cells].map(cell => cell.getBoundingClientRect().left)"
        *results, hebrew = page.value(f"[...document.querySelectorAll('tr')].map(row => {lefts})")
        assert results == [sorted(set(results[0]))] * 4 and hebrew[0] > hebrew[1]
        assert page.value("document.documentElement.lang") == "en"


@pytest.mark.skipif(
    not (DEMANDED or (shutil.which("soffice") and shutil.which("pdftotext"))), reason="needs LibreOffice"
)
def test_libreoffice_lays_out_word_and_odt_files_as_the_pdf_is(qapp, tmp_path):
    division = [token for n in range(60) for token in row(f"Aye{n}", f"No{n}")]
    job = job_with(tmp_path, [*OFFICE_LETTER, *row("Ayes", "Noes", header=True), *division, *line("Agreed.")])
    files = [exported(job, name).rename(tmp_path / f"{name}.{name}") for name in ("docx", "odt", "pdf")]
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path, *files[:2]]
    subprocess.run(command, check=True, timeout=120)
    for file in files:
        pages = pdf_pages(file.with_suffix(".pdf"))
        assert len(pages) > 1
        assert all(page[0] == "Draft" and ("Ayes Noes" in page or "Aye" not in "".join(page)) for page in pages)
        assert {"12 Quay Street", "Test Value Note", "• No sugar", "1. Metformin", "with food"} <= set(pages[0])
        assert [one for page in pages for one in page if " No" in one and one[-1].isdigit()] == [
            f"Aye{n} No{n}" for n in range(60)
        ]
