"""Rank solvents, entrainers, extractants and antisolvents among molecules, salts and blends."""

from thermo_cosmosac.equilibrium.design.screening.candidates import Salts
from thermo_cosmosac.equilibrium.design.screening.results import Candidate, Screening
from thermo_cosmosac.equilibrium.design.screening.separations import (
    screen_entrainers,
    screen_extractants,
)
from thermo_cosmosac.equilibrium.design.screening.solvents import (
    screen_antisolvents,
    screen_cooling,
    screen_solvents,
)

__all__ = [
    "Candidate",
    "Salts",
    "Screening",
    "screen_antisolvents",
    "screen_cooling",
    "screen_entrainers",
    "screen_extractants",
    "screen_solvents",
]
