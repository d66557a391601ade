"""Regression of a set's universal parameters."""
