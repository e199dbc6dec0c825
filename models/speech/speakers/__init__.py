"""Tells voices apart: who speaks when, and so whose each recognised word is.

A segmentation network hears overlapping windows (`windows.py`). Speech is cut into pieces (`pieces.py`), which are
described (`embedding.py`), clustered (`clustering.py`) and given to voices (`assignment.py`), and the words take the
cheapest path through the turns (`attribution.py`). Turns never overlap: whoever is interrupted keeps the floor.

The settings were chosen on AMI meetings and on recordings spliced from single speakers, and the rule on handovers on
one telephone call. The longest recording measured is 43 minutes, and the largest cast of real voices is six.
"""
