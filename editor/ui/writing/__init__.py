"""The writing aids in the window."""
