"""Plots, from plain arrays and names."""
