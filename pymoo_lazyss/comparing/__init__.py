"""Scores of sets on one scale."""
