"""The unbounded archive: its rows, its history and its index."""
