"""The COSMO-SAC variants of the literature, each with its parameter sets."""
