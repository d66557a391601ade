"""The error bars of a model, carried into flashes, azeotropes and liquid splits."""
