"""What only a job that Whisper recognised needs: questions to it, the lattices that grow, and its case and marks."""
