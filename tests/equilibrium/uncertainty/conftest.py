import numpy as np
import pytest

from thermo_cosmosac import make_flasher
from thermo_cosmosac.equilibrium import swap_model
from thermo_cosmosac.equilibrium.uncertainty.response import model_in
from thermo_cosmosac.models.core.uncertainty import HALF_WIDTH


@pytest.fixture(scope="session")
def learned():
    """Flashers of the default set."""
    built = {}

    def flasher(*IDs, **options):
        if (key := repr((IDs, options))) not in built:
            built[key] = make_flasher(IDs, **options)
        return built[key]

    return flasher


@pytest.fixture(scope="session")
def perturbed():
    return lambda flasher, weights: swap_model(
        flasher, model_in(flasher.liquids[0]).perturbed(weights)
    )


@pytest.fixture(scope="session")
def draws(perturbed):
    """Flashers whose models are drawn from the error model, in opposite pairs."""

    def draw(flasher, count=200):
        model = model_in(flasher.liquids[0])
        shape = count // 2, model.lngamma_errors(model.T, model.xs).shape[2]
        weights = np.random.default_rng(0).normal(size=shape) / HALF_WIDTH
        return [perturbed(flasher, each) for each in [*weights, *-weights]]

    return draw
