"""Recordings that arrive in the work folder, on their way to becoming jobs."""
