"""The archive format, and readers and writers of tables."""
