"""What every layer needs: the error type, progress, text files, arrays and compiled loops."""
