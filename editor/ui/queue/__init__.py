"""The queue, as the window shows it."""
