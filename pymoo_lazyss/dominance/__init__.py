"""Which rows of one array no other row dominates."""
