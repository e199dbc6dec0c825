"""Simulated dictations, from which the shipped medical profile learns."""
