"""Measures the help that Redraft gives on a decode with known words."""
