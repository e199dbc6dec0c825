"""Tables in the draft: their frames in the view, their commands and keys, and their dialogs."""
