"""Finds the numbers that could have been written another way.

"Ninety two" is one number unless the words on its two sides each want one of their own: in "pulse ninety two weeks
ago", "pulse" wants a value and "weeks" a count.

`finding.py` has the order of the rules. Their limits were chosen from usage, and none was fitted.
"""
