"""Summaries and previews."""
