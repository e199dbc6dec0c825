"""Lattices from and to forms other than Kaldi's."""
