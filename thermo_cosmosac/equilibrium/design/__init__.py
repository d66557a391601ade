"""Tools for design: solubility, screening, and parameters for other simulators."""
