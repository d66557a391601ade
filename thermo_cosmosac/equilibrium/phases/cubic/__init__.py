"""Peng-Robinson with a mixing rule that takes our models, as phases of thermo."""
