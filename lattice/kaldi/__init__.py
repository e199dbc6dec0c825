"""Kaldi's files, read and written with no Kaldi installed. Nothing named in a file is ever run."""
