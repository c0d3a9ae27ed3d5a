"""From solutions to the rows that may be picked, and their scale."""
