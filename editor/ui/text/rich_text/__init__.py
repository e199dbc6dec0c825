"""A passage as other programs give and take it: HTML and plain text."""
