"""The page of a subset: what it shows, its HTML document, and its server."""
