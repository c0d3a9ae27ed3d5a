"""Comparisons and plots."""
