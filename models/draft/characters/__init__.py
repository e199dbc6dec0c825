"""Correction by characters, for text that is written without spaces (Kaki, Sumita and Iida 1998).

The paper's two stages only propose, as does every confusion seen in training. A judge, which the paper lacks, weighs
the proposals: it gives up some corrections to leave right lines alone. With too few proposals to learn from there is
no judge, and the two stages apply in turn. Similar strings need phrases that recur.
"""
