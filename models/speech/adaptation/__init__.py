"""Adapts the embedded recogniser to one speaker, from partly reliable transcripts.

After Mathias, Yegnanarayanan and Fritsch, "Discriminative training of acoustic models applied to domains with
unreliable transcripts" (2005). Every statistic is multiplied by its frame's weight, so unreliable frames take part in
alignment and in nothing else. MLLR and MAP come first, then boosted MMI with I-smoothing towards that model. The paper
decodes with trigrams and then swaps the scores; decoding with unigrams is quicker and finds more rivals.

The speaker's language model reranks what the search finds under the general one, and does not steer it. Deleting
`language.json` from a model's folder switches it off. Only phonetically tied mixtures with the built-in model's
features can be adapted. Settings were chosen on a held-back fifth of one speaker's training recordings. The statistics
have not been compared with SphinxTrain's.
"""
