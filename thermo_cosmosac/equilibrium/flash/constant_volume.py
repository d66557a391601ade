"""A volume with an enthalpy, entropy or energy, as in a closed vessel.

Any of those three fixes a state at every pressure, and its volume falls as the pressure rises. The
search is therefore in ln P, with a flash at each. An incompressible liquid is the exception: it is
smallest at its bubble point, so a state without gas counts as lying at too high a pressure.
"""

import math
import warnings
from collections.abc import Callable

from fluids.numerics import brenth
from thermo import GibbsExcessLiquid

from thermo_cosmosac.equilibrium.flash.paths import P_RANGE
from thermo_cosmosac.equilibrium.solvers.present_components import Part
from thermo_cosmosac.errors import ConvergenceError, CosmoSacWarning, InputError

_TOLERANCE, _ACCEPTED = 1e-10, 1e-6  # on ln V, which magnifies a flash's error in a trace of gas
_LONGEST_STEP, _SHORTEST_STEP = 2.0, 1e-3
_FULL = 2e-3  # of the volume is what some 20 bar would take from a real liquid


def at_volume(flash: Callable[[float], list[Part]], V: float, P: float) -> list[Part] | None:
    """The state with a molar volume among those that `flash` gives for each P, from a guess."""
    states: list[tuple[float, list[Part]]] = []

    def excess(lnP: float) -> float:
        parts = flash(math.exp(lnP))
        error = math.log(sum(beta * phase.V() for phase, beta in parts) / V)
        states.append((abs(error), parts))
        if _rigid_share(parts) == 1.0:
            return -1.0
        return error if abs(error) > _TOLERANCE else 0.0

    a = b = math.log(P)
    for step in (0.0, -5.0, 5.0, -10.0):  # A real gas's entropy, say, is out of reach at some P.
        try:
            a = b = math.log(P) + step
            fa = fb = excess(b)
            break
        except InputError:
            continue
    else:
        return None
    step, low, high = math.copysign(min(1.2 * abs(fb), _LONGEST_STEP), fb), *map(math.log, P_RANGE)
    while fa * fb > 0.0:
        ahead = max(low, min(b + step, high))
        if ahead == b or len(states) > 100:
            return None
        try:
            a, fa, b, fb = b, fb, ahead, excess(ahead)
            step = max(-_LONGEST_STEP, min(3.0 * step, _LONGEST_STEP))
        except (InputError, ConvergenceError):  # The step may have gone far past the solution.
            step /= 4.0
            if abs(step) < _SHORTEST_STEP:
                return None
    if fb:
        brenth(excess, a, b, fa=fa, fb=fb, xtol=1e-12, maxiter=200)
    error, parts = min(states, key=lambda state: state[0])
    if error > _ACCEPTED:
        return None
    if _rigid_share(parts) > 1.0 - _FULL:
        warnings.warn(
            "The liquid all but fills the volume, and is incompressible here, so V does not fix "
            "the pressure, which may be higher. Give P in place of V, or use eos='PR'.",
            CosmoSacWarning,
            stacklevel=2,
        )
    return parts


def _rigid_share(parts: list[Part]) -> float:
    """The share of the volume that is in the liquids of an activity model."""
    volumes = [(beta * phase.V(), isinstance(phase, GibbsExcessLiquid)) for phase, beta in parts]
    return sum(V for V, rigid in volumes if rigid) / sum(V for V, _ in volumes)
