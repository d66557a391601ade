"""Subclasses of thermo's `Phase`."""

from thermo_cosmosac._moved import former_names

__getattr__ = former_names(__name__)
