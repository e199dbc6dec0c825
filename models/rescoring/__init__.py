"""What follows from a fix: the search, the candidates, their ranking and the memory.

`rescorer.py` is the way in. All words here are spoken and folded.

Only the rankers' weights are fitted (`resources/recipes/weights.py`). Every constant in the code was merely chosen,
many while watching a simulated typist correct three public decodes, so none is an optimum or a held-out result.
"""
