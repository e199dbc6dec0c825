"""Runs the neural models in a process of their own, and tells them which words to expect."""
