"""Skies with planted mistakes, for `diagnose` to name."""
