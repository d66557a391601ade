"""Secant acceleration for thermo's successive substitutions, which see only ln φ."""

from thermo.phases import Phase

_LONGEST_LEAP = 0.3  # in ln φ


class Extrapolating:
    """Stands in for a phase, and answers with the ln φ that its recent answers are heading for.

    That speeds up a substitution that creeps and damps one that oscillates. At the solution the
    answers are the phase's own. `latest` is the true phase at the last composition asked for.
    """

    def __init__(self, phase: Phase) -> None:
        self.latest, self.T, self.P, self.to = phase, phase.T, phase.P, phase.to
        self._answer: list[float] = []
        self._values: list[float] = []
        self._errors: list[float] = []

    def lnphis_at_zs(self, zs: list[float]) -> list[float]:
        self.latest = self.latest.to_TP_zs(self.T, self.P, list(zs))
        answer = values = self.latest.lnphis()
        if self.latest.composition_independent:
            return values
        errors = [value - given for value, given in zip(values, self._answer, strict=False)]
        changes = [new - old for new, old in zip(errors, self._errors, strict=False)]
        if size := sum(change * change for change in changes):
            weight = -sum(e * change for e, change in zip(errors, changes, strict=True)) / size
            moves = [new - old for new, old in zip(values, self._values, strict=True)]
            # Below −1 the substitution is leaving a maximum, to which the secant would return.
            if weight < -1.0 or weight > 0.0:
                weight = min(abs(weight), _LONGEST_LEAP / (max(map(abs, moves)) or 1.0))
            answer = [value + weight * move for value, move in zip(values, moves, strict=True)]
        self._answer, self._values, self._errors = answer, values, errors
        return answer
