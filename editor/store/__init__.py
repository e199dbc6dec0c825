"""The job file: its tables, journal and lock."""
