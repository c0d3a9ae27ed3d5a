"""From a table of solutions to a subset."""
