"""Tables among the tokens: their grid, their rows and columns, and making one from text."""
