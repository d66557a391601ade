"""From tables of measurements to systems."""
