"""NRTL, Wilson and UNIQUAC: their equations, their fit to a model, and what the fit misses."""
