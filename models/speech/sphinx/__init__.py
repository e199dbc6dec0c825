"""PocketSphinx: the recogniser that can be adapted to a speaker, and forced alignment."""
