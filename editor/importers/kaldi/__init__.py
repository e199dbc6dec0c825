"""Kaldi decodes, with what lies around them."""
