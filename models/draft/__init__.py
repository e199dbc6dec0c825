"""Turns recognised words into a formatted draft, by a profile learned from finished documents.

1. Spoken commands are obeyed (`models/text/commands`).
2. A grammar finds the usual preamble and closing, and a classifier the house's own. Only the first preamble and the
   last closing go. Words are hidden at random in training, so that it covers unseen names.
3. The joint model of Bisani et al. (2008) replaces each spoken word with up to five tokens. A Kneser-Ney trigram over
   such segments, interpolated with the speaker's own, is searched with a beam. Unlike the paper's, it leaves unspoken
   marks to step 6.
4. Logistic regressions judge each likely replacement, and each phrase that may announce a heading. They learn from
   folds, so that they know how far the counts hold on new documents. `--method rules` puts the paper's
   transformation-based learner in the place of this step and the last.
5. A heading that cuts into a sentence is taken back, as is an edit that changes a number, unit, negation or side.
6. Marks and case are guessed (`punctuation`), unless the text came punctuated.
7. Long stretches are cut into paragraphs, and numbers, units and lists are written in the house style.
8. The check accounts for every word, and marks each guess (`check`).
"""
