"""Captures of other people's skies, from their installed packages."""
