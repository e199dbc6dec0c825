"""PocketSphinx: the recogniser that can be adapted to a speaker, and forced alignment.

Sound is cut at pauses, which are found by loudness, so music counts as speech. Each piece's acoustic word graph is
given trigram costs (`expansion.py`), thinned (`thinning.py`) and scaled (`lattices.py`). A word that the dictionary
lacks is never in a lattice, unless an adapted model adds it.
"""
