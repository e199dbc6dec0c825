"""Models from the Hugging Face hub: where they are kept, and how they are fetched."""
