"""The window around the text: its pages, commands and keys."""
