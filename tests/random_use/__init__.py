"""A seeded random user of the real window, and what must hold after everything that it does."""
