"""The segment equation of COSMO-SAC and F-SAC: its solution and its derivatives."""
