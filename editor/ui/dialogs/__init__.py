"""The dialogs, and their shared parts."""
