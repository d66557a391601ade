"""Data of pure compounds, from CoolProp, `chemicals` and our own tables."""

from thermo_cosmosac._moved import former_names

__getattr__ = former_names(__name__)
