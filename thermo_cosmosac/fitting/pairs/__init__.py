"""Corrections of single pairs, from a user's own measurements."""
