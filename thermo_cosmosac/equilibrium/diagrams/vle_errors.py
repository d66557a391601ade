"""Error bars of a bubble curve, to first order in the errors of ln γ.

Let F_i = ln φ_i(liquid) − ln φ_i(gas), and h be T or P. At a fixed x, Gibbs-Duhem leaves

    Σ y_i (δF_i + F_i' δh) = 0        δ[ln(y₁/y₂) + ln(φ₁/φ₂)] = δ(F₁ − F₂) + (F₁ − F₂)' δh
"""

from dataclasses import replace

import numpy as np
from thermo import FlashVL
from thermo.phases import Phase

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.diagrams.vle_results import VLEDiagram
from thermo_cosmosac.equilibrium.phases.cubic.phases import CubicPhase
from thermo_cosmosac.equilibrium.solvers.present_components import Feed
from thermo_cosmosac.errors import MissingDataError
from thermo_cosmosac.models import ActivityModel

_TRACE = 1e-100


def with_uncertainty(diagram: VLEDiagram, flasher: FlashVL) -> VLEDiagram:
    """The diagram with the error bars of the flasher that it came from."""
    model = flasher.liquids[0].GibbsExcessModel
    if not isinstance(model, ActivityModel):
        raise MissingDataError(
            f"{type(model).__name__} has no error model. For error bars, use COSMOSAC."
        )
    critical = [(point.T, point.P, point.x) for point in diagram.critical_points]
    widths = np.empty((len(diagram.x), 3))
    for row, state in enumerate(zip(diagram.T, diagram.P, diagram.x, strict=True)):
        if state not in critical:
            widths[row] = _half_widths(diagram, row, flasher, model)
    for branch in diagram.branches:  # At a critical point the equations are 0 = 0.
        for end, neighbour in (
            (branch.start, branch.start + 1),
            (branch.stop - 1, branch.stop - 2),
        ):
            if (diagram.T[end], diagram.P[end], diagram.x[end]) in critical:
                widths[end] = widths[neighbour]
    (y, free, dew), fixed = widths.T, np.zeros(len(widths))
    T, P = (free, fixed) if diagram.isobaric else (fixed, free)
    return replace(diagram, y_uncertainty=y, T_uncertainty=T, P_uncertainty=P, dew_uncertainty=dew)


def _half_widths(diagram: VLEDiagram, row: int, flasher: FlashVL, model: ActivityModel) -> Floats:
    """Those of y and of h at a fixed x, and of h at a fixed y."""
    T, P, x, y = (float(column[row]) for column in (diagram.T, diagram.P, diagram.x, diagram.y))

    def changes(phase: Phase) -> Floats:
        """The slope of ln φ in h, and then its change with each mode."""
        errors = model.lngamma_errors(T, phase.zs)[0]
        if isinstance(phase, CubicPhase):
            errors = phase.state.response(errors)
        elif not phase.is_liquid:
            errors = 0.0 * errors
        return np.c_[phase.dlnphis_dT() if diagram.isobaric else phase.dlnphis_dP(), errors]

    def at(phase: Phase, x: float) -> Phase:
        return phase.to_TP_zs(T, P, [x or _TRACE, (1.0 - x) or _TRACE])

    line = next((each for each in diagram.three_phase_lines if (each.T, each.P) == (T, P)), None)
    if line is None:
        of_liquid = changes(at(flasher.liquids[0], x))
    else:  # The two liquids fix the fugacities, through the Gibbs energy of each.
        liquids = [at(flasher.liquids[0], end) for end in (line.x_lean, line.x_rich)]
        energies = [each.zs @ changes(each) for each in liquids]
        of_liquid = np.linalg.solve([each.zs for each in liquids], energies)
    gas = at(flasher.gas, y)
    F, spread = of_liquid - changes(gas), y * (1.0 - y)
    mean, difference = gas.zs @ F, F[0] - F[1]
    dh = -mean[1:] / mean[0]
    bend = Feed([0.5, 0.5]).jacobian(gas) @ [1.0, -1.0] @ [1.0, -1.0]
    dy = spread * (difference[1:] + difference[0] * dh) / (1.0 + spread * bend)
    dew = mean if line else np.array([x, 1.0 - x]) @ F
    return np.linalg.norm([dy, dh, dew[1:] / dew[0]], axis=1)
