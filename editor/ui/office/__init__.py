"""The commands of the Office menu."""
