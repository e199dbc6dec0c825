"""What typists are paid by: the size of a text, who is credited with it, and the sums for a period."""
