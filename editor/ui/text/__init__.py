"""The text view, its binding to the job, and what is painted on it."""
