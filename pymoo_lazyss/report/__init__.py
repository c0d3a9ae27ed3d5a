"""Plots and text tables, from plain arrays and names."""
