"""Writers of finished documents, one format a file."""
