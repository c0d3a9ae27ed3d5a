"""Approximate hypervolume, for many objectives."""
