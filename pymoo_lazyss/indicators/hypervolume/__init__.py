"""Exact hypervolume."""
