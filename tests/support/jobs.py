"""Small jobs made from inline lattices."""

from editor.document.source import Recording, Source, SourceSegment
from editor.job.creating import create_job
from tests.support.lattices import lattice_from

# "the bell was red twice today"; once "bill" is known, "read" and "to-day" follow.
BILL = """
0 1 the 0
1 2 bell 0
2 4 was 0
4 6 red 0
1 3 bill 1
3 5 was 0
5 6 read 0
5 6 red 9
6 7 twice 0
7 8 today 0
"""

# "hugh gave ten milligrams of it slowly"; after "she": "gave two milligrams of it quickly".
DOSE = """
0 1 hugh 0
1 2 gave 0
2 3 ten 0
3 4 milligrams 0
4 5 of 0
5 6 it 0
6 13 slowly 0
0 7 she 2
7 8 gave 0
8 9 two 0
9 10 milligrams 0
10 11 of 0
11 12 it 0
12 13 quickly 0
"""


def sentence(text):
    """A lattice with one path."""
    return "\n".join(f"{at} {at + 1} {word} 0" for at, word in enumerate(text.split()))


def make_job(path, *lattices, verbatim=True, gap=0.2, audio=None, vocabulary=(), **options):
    """One recording with segments s1, s2, ..., `gap` seconds apart. None is a segment with no lattice."""
    segments, words, offset = [], set(vocabulary), 0.0
    for number, text in enumerate(lattices, 1):
        lattice = lattice_from(text) if text else None
        duration = lattice.duration_seconds if lattice else 2.0
        segments.append(SourceSegment(f"s{number}", "talk", offset, duration, lattice))
        words |= set(lattice.vocabulary[1:]) if lattice else set()
        offset += duration + gap
    create_job(
        path,
        Source("Talk", [Recording("talk", audio)], segments, sorted(words)),
        **{"profile": None if verbatim else "parliament", **options},
    )
    return path


def brief(proposals):
    return [(proposal.start, proposal.stop, proposal.words) for proposal in proposals]


def spoken(job):
    return [word for segment in job._document.segments for word in segment.spoken]


def everywhere(job):
    return [(job.words(s)[p.start : p.stop], p.words) for s in job.segment_ids for p in job.proposals(s)]


PULSE = sentence("pulse is seventy two period she is well period")
