"""A file for each format: a test on the first bytes, and a function to a table."""
