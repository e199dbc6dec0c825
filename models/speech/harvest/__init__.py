"""Finds the reliable frames of a recording from its finished document.

After Mathias, Yegnanarayanan and Fritsch (2005): the document becomes a grammar and a language model, the recording is
decoded with that, and words on which the two agree are marked as reliable, down to their frames. The paper uses one
language model for all documents; one for each keeps recordings independent. An utterance that spans a change of turn
goes to one of the speakers.
"""
