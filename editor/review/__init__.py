"""Who changed what since the first draft or a hand-over, and a second reader's verdicts on it."""
