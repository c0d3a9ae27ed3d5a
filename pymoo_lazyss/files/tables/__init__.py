"""From rows of cells to a table of named columns, before they have roles."""
