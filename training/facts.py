"""A few handbook facts that the tables lack. They are in the loss, so they are no evidence."""

from collections.abc import Iterator

import numpy as np
from scipy.special import expit

from thermo_cosmosac.equilibrium.pure.melting import melting_of
from training.liquids import ln_corrections
from training.measurements import Measurements
from training.residuals import Rows, binary
from training.roster import key_of
from training.splits import stability

ROOM_TEMPERATURE = 298.15

MISCIBLE = {
    "tetrahydrofuran + water": ("C1CCOC1", "O"),
    "tert-butanol + water": ("CC(C)(C)O", "O"),
    "piperidine + water": ("C1CCNCC1", "O"),
    "diethylamine + water": ("CCNCC", "O"),
    "ethyl lactate + water": ("CCOC(=O)C(C)O", "O"),
    "butyric acid + water": ("CCCC(=O)O", "O"),
    "hexane + acetic acid": ("CCCCCC", "CC(=O)O"),
}

SATURATED = {"paracetamol in ethanol": (("CC(=O)Nc1ccc(O)cc1", "CCO"), 0.055)}

AZEOTROPES = {"ethanol + water": (("CCO", "O"), 0.894, 351.3)}
"""The mole fraction of the first compound and the temperature in K, at 1 atm."""


def azeotropes(data: Measurements) -> Iterator[Rows]:
    """ln of the relative volatility, which is 0."""
    for structures, x, T in AZEOTROPES.values():
        keys = tuple(map(key_of, structures))
        if numbers := data.numbers(*keys):
            Ts, xs = np.array([T]), binary([x])
            Psats = np.column_stack([data.vapor_pressures(number, Ts) for number in numbers])
            lnKs = np.log(Psats) - ln_corrections(
                data, numbers, Ts, np.array([101325.0]), xs, Psats
            )
            yield Rows(numbers, keys, [Ts], xs, [[[1, -1]]], lnKs @ [1, -1], 0.004)


def miscible(data: Measurements) -> Iterator[Rows]:
    """Pairs that mix in all proportions at 25 °C."""
    x = expit(np.linspace(-4.0, 2.0, 25))
    for structures in MISCIBLE.values():
        keys = tuple(map(key_of, structures))
        if numbers := data.numbers(*keys):
            yield stability(numbers, keys, np.full(len(x), ROOM_TEMPERATURE), x, 1.0)


def saturated(data: Measurements) -> Iterator[Rows]:
    """Solubilities at 25 °C, as mole fractions."""
    for structures, x in SATURATED.values():
        keys = tuple(map(key_of, structures))
        if numbers := data.numbers(*keys):
            ideal = melting_of(data.roster.compounds[numbers[0]]).ln_activity(ROOM_TEMPERATURE)
            yield Rows(
                numbers,
                keys[:1],
                [[ROOM_TEMPERATURE]],
                binary(x),
                [[[1, 0]]],
                np.log(x) - ideal,
                0.4,
            )
