"""The word-level edits between what is said and what is written, after Bisani et al. (2008)."""
