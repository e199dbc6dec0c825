"""The window names no flag and no command, and offers no option that has no effect."""

import pytest

from editor.ui.wording import for_typist
from tests.support.jobs import sentence


@pytest.mark.parametrize(
    "advice",
    [
        "Give it with --audio.",
        "Give its file or folder with --audio.",
        "Give the words.txt of the decoding graph with --words.",
        "If the words are wrong, use --words.",
        "If the draft is poor, try --lm-weight 12.",
        "Check the audio and --frame-shift.",
    ],
)
def test_warnings_that_a_release_stored_lose_their_flags(advice):
    assert for_typist(f"Something is amiss. {advice} (2 more)") == "Something is amiss. (2 more)"


def test_a_notice_loses_the_flag_and_keeps_a_files_name(typist):
    typist.start(sentence("one"))
    typist.window.notice.warn("Lee --final (2).wav is missing. Choose the recording (--audio).")
    assert typist.window.notice.text == "Lee --final (2).wav is missing. Choose the recording."


def test_the_report_of_an_import_loses_its_flags(typist):
    typist.start(sentence("one"), facts={"findings": ["Assumed frames of 10 ms (--frame-shift sets it)."]})
    typist.window.run("import-report")
    assert typist.dialog().text().endswith("Assumed frames of 10 ms.")


def test_a_warning_about_the_text_is_not_hidden_by_a_lack_of_audio(typist):
    (typist.folder / "a.srt").write_text("1\n00:00:05,000 --> 00:00:01,000\nhello\n")
    typist.window.opener.open_path(typist.folder / "a.srt")
    typist.until(lambda: "ends before it starts" in typist.window.notice.text)
