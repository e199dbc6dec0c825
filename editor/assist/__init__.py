"""Proposals in written form, what a job learns, and its open points.

`proposer.py` is the way in. It takes a segment through these in turn:

    snapshot.py         the segment as it stands, and its spoken words as a hypothesis
    edit_filter.py      the same without the typist's edits, which say nothing of the sound
    whisper/            in a job that Whisper recognised, the lattice for those words
    learner.py          what has been confirmed since, for the memory and the rankers
    models.rescoring    changes to the spoken words
    proposals.py        each change in written form
    doubt.py            each token's shading
    shown_proposals.py  what has been shown, and stays until it is judged

The constants here were chosen, not fitted.
"""
