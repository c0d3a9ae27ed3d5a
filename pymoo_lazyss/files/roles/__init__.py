"""Which column is what. A tool with a layout of its own has a file here."""
