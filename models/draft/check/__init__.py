"""The check that stands after every stage of drafting. It reads numbers by itself, and never as the formatter does."""
