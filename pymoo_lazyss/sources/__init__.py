"""From anything that holds solutions to one table, with a file for each kind."""
