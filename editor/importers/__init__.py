"""Readers that turn a recogniser's output into a `Source`.

The readers for Azure, ElevenLabs, HealthScribe, NeMo, oTranscribe, Parakeet, Praat and Rev.ai follow their makers'
documentation or source. Those for ELAN, SBV and meeting transcripts follow other projects' readers and samples. All of
these are tested on written samples, not on the programs' own output.
"""
