"""A damaged transcript either opens or is refused with a message. FUZZ_EXAMPLES makes the search longer."""

import math
import os
import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from editor.importers import placing
from editor.importers.detection import ImportOptions, read_source
from editor.job.creating import heard_words
from lattice.base.errors import RedraftError
from models.text.words import bare
from tests.support.transcript_writers import written_as
from tests.support.transcripts import SAMPLES

WITHOUT_SAMPLES = ("azure", "revai", "healthscribe", "elevenlabs", "parakeet", "nemo",
    "otranscribe", "praat", "elan", "sbv", "teams", "whisper-tsv", "whisper-console", "stamped")  # fmt: skip
WRITTEN = {layout: written_as(layout, ["Take 2.5 mg.", "会議 50"]) for layout in WITHOUT_SAMPLES}
SEEDS = {**SAMPLES, **WRITTEN, "sausage": "u [ 0 1 ] [ 1 0.75 2 0.25 ]\nv [ 2 1 ]\n"}
ODD = ["", "null", "[]", "{}", "true", "-1", "0", "1", "1e999", "NaN", "nan", "1e-320", "9" * 30, "-1e25", '""', '"."',
    '"a b"', '"\\ud800"', '"<eps>"', '"\\u0000"', '"-5"', "\n", "<", "\\", "[[1]]", "²", "1e6"]  # fmt: skip


@pytest.mark.parametrize("kind", SEEDS)
@settings(
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", 25)),
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
@given(changes=st.lists(st.tuples(st.integers(0, 200), st.sampled_from(ODD)), min_size=1, max_size=3))
def test_no_damage_crashes_a_reader(tmp_path, monkeypatch, kind, changes):
    monkeypatch.setattr(placing, "_english_words", frozenset)
    parts = re.split(r'("[^"]*"|[\w.+-]+)', SEEDS[kind])
    for place, odd in changes:
        parts[place % (len(parts) // 2) * 2 + 1] = odd
    (tmp_path / "words.txt").write_text("<eps> 0\nred 1\nread 2\n")
    (tmp_path / "talk").write_text("".join(parts), encoding="utf-8")
    try:
        source = read_source(tmp_path / "talk", ImportOptions())
    except RedraftError as error:
        assert "talk" in str(error)
        return
    "".join(source.vocabulary).encode()
    for segment in source.segments:
        assert math.isfinite(segment.offset_seconds + segment.duration_seconds)
        assert all(0 <= word.start <= word.end and 0 <= word.confidence <= 1 for word in heard_words(segment))
        if segment.lattice and segment.words:
            assert segment.lattice.best_path().words == [bare(word.word) or word.word for word in segment.words]
