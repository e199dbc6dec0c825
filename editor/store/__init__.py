"""The job file: its layout and tables, its lock, its backups and its rescue."""
