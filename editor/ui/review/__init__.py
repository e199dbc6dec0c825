"""A second reader's part of the window: hand-overs, and the panel of changes."""
