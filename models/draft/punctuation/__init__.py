"""Restores punctuation and case to spoken words.

Chen's method ("Speech recognition with automatic punctuation", 1999) searches trigrams in which marks are words,
with a likelihood for the pause at each. The paper searches inside the recogniser; here a mark cannot change a word.
By default its posteriors are mixed with those of a bidirectional LSTM tagger. The mix and the step sizes were tuned on
the Hansard and earnings `dev` sets.

Training goes on from the profile's punctuator, in steps that shrink with the amount of text, so that one job adjusts a
profile without replacing what it knew. Seeds are fixed: on one machine the same documents give the same weights.
Labelled breaths, and languages other than English, are tested on made-up input only.
"""
