"""The non-dominated store and its dominance filters."""
