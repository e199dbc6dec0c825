"""Whisper: its models, its decoding and its lattices.

Speech is cut at pauses, decoded with a beam (`beam.py`), checked for loops and gaps (`recogniser.py`), and given its
rivals (`rivals.py`), listed terms (`terms.py`) and times (`alignment.py`). After a fix Whisper is made to begin with
the typist's words. Its answer joins the lattice, and so passes the same ranking and guards as any other reading.

Only the built-in model is checked against a checksum at each use. Damage in another's weights goes unnoticed.
"""
