"""One screening: it chooses the candidates, shares them out and gathers the results."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import Database
from thermo_cosmosac.database.reactions import reactions
from thermo_cosmosac.electrolytes import refuse_ions, warn_of_salts
from thermo_cosmosac.equilibrium.components import compounds_of, model_class
from thermo_cosmosac.equilibrium.design.screening.candidates import (
    ALL,
    COMMON,
    Choice,
    Liquid,
    choose,
)
from thermo_cosmosac.equilibrium.design.screening.facts import (
    UNKNOWN,
    Facts,
    Limits,
    facts_of,
    state_objection,
)
from thermo_cosmosac.equilibrium.design.screening.results import Candidate, Screening
from thermo_cosmosac.equilibrium.design.screening.trials import Feed, Trial
from thermo_cosmosac.errors import CosmoSacError, CosmoSacWarning
from thermo_cosmosac.models import ActivityModel
from thermo_cosmosac.models.core.origins import user_level
from thermo_cosmosac.models.core.parameters import ParameterChoice

Merits: TypeAlias = dict[str, Any]
"""The fields of a `Candidate` that come from the model."""

Judge: TypeAlias = Callable[[Trial], Merits]
"""What a kind of screening does with one candidate. It may be sent to another process."""

Case: TypeAlias = tuple[Liquid, ...]
"""A candidate, and after it any antisolvent."""

_BATCH = 25
_SALT_NOTE = (
    "Melting points of salts and blends are not predicted, so check that a candidate is liquid. "
    "Mole fractions count a salt's formula units."
)
_WATER_NOTE = "The model has no long-range term, so a salt that is dilute in water is qualitative."


class Job:
    """The options that all screenings share, which `screen_solvents` describes."""

    def __init__(
        self,
        IDs: list[str],
        default: str = COMMON,
        *,
        candidates: Choice | None = None,
        Tb_min: float | None = None,
        Tb_max: float | None = None,
        Tm_max: float | None = None,
        T_flash_min: float | None = None,
        liquids_only: bool = True,
        uncertainty: bool = False,
        model: type[ActivityModel] | str | None = None,
        parameters: ParameterChoice = None,
        database: Database | None = None,
        executor: Executor | None = None,
        progress: Callable[[int, int], None] | None = None,
    ) -> None:
        self.limits = Limits(Tb_min, Tb_max, Tm_max, T_flash_min)
        self.model = model_class(model).from_IDs(IDs, database=database, parameters=parameters)
        self.compounds = compounds_of(self.model)
        refuse_ions(self.compounds)
        warn_of_salts(self.compounds)
        if uncertainty:
            self.model.lngammas_uncertainty()  # It raises if the set has no error model.
        self.default = default if database is None else ALL
        self.candidates = self.default if candidates is None else candidates
        self.database = database or Database.default()
        self.parameters = parameters or self.model.parameters
        self.liquids_only, self.uncertainty = liquids_only, uncertainty
        self.executor, self.progress = executor, progress

    def run(self, judge: Judge, ranked_by: str, Ts: Sequence[float]) -> Screening:
        """Rank the candidates that are liquid at all of `Ts`."""
        liquids, missing = choose(self.candidates, self.database)
        return self.checked(self.rank([(each,) for each in liquids], judge, ranked_by, Ts, missing))

    def rank(
        self,
        cases: Sequence[Case],
        judge: Judge,
        ranked_by: str,
        Ts: Sequence[float],
        skipped: dict[str, str],
    ) -> Screening:
        """Judge these cases. `skipped` holds those that were left out before."""
        feed = Feed(self.model, self.parameters, self.database)
        filter_ = _Filter(tuple(self.compounds), self.limits, Ts if self.liquids_only else ())
        batches = [cases[start : start + _BATCH] for start in range(0, len(cases), _BATCH)]
        work = partial(_judge_batch, feed, filter_, judge)
        found, skipped, done = [], dict(skipped), 0
        for verdicts in (self.executor.map if self.executor else map)(work, batches):
            for case, verdict in zip(cases[done:], verdicts, strict=False):
                if reason := verdict if isinstance(verdict, str) else verdict.objection:
                    skipped[" / ".join(liquid.name for liquid in case)] = reason
                if isinstance(verdict, Candidate):
                    found.append(verdict)
            done += len(verdicts)
            if self.progress:
                self.progress(done, len(cases))
        found.sort(key=lambda each: -getattr(each, ranked_by))
        salts = any(each.has_salt for case in cases for each in case)
        unsure = salts or any(len(each.entries) > 1 for case in cases for each in case)
        return Screening(
            ranked_by,
            [each for each in found if not each.objection],
            skipped,
            [each for each in found if each.objection],
            notes=(_SALT_NOTE,) * unsure
            + (_WATER_NOTE,) * (salts and "H2O" in self.model.formulas),
        )

    def checked(self, result: Screening) -> Screening:
        """The result, after a warning if nothing is left of the candidates."""
        if not result.candidates:
            advice = "The result's `skipped` (--why) has each reason."
            if UNKNOWN in result.skipped.values() and not result.set_aside:
                advice = "None is known to be liquid: liquids_only=False (--all) ranks them all."
            message = f"No candidate is left: {tally(result.skipped.values())}. {advice}"
            warnings.warn(message, CosmoSacWarning, stacklevel=user_level())
        return result


def tally(reasons: Iterable[str]) -> str:
    """How often each reason occurs. A sentence is a message about one compound."""
    kinds = Counter(
        "unknown or outside the model" if r.endswith(".") or ". " in r else r for r in reasons
    )
    return "; ".join(f"{count} {reason}" for reason, count in kinds.most_common())


@dataclass(frozen=True)
class _Filter:
    """What rules a candidate out before the model sees it."""

    feed: tuple[Compound, ...]
    limits: Limits
    Ts: Sequence[float]

    def objection(self, liquid: Liquid, facts: Facts) -> str | None:
        if any(each.is_same(own) for each in liquid.compounds for own in self.feed):
            return "in the mixture already"
        if any(entry.charge for entry in liquid.entries):
            return "an ion"
        state = self.Ts and state_objection(liquid, facts, min(self.Ts), max(self.Ts))
        return state or self.limits.objection(liquid, facts) or self._reaction(liquid.compounds)

    def _reaction(self, members: list[Compound]) -> str | None:
        inner = len(reactions(members))
        partners = (own for own in self.feed if len(reactions([own, *members])) > inner)
        return next((f"reacts with {own.name}" for own in partners), None)


def _judge_batch(
    feed: Feed, filter_: _Filter, judge: Judge, cases: Sequence[Case]
) -> list[Candidate | str]:
    def verdict(case: Case, facts: Facts) -> Candidate | str:
        if reason := filter_.objection(liquid := case[0], facts):
            return reason
        try:
            merits = judge(trial := feed.trial(case))
        except CosmoSacError as error:  # The model has no parameters for it, as a rule.
            return str(error)
        CAS = liquid.entries[0].CAS if len(liquid.entries) == 1 else None
        labels: Merits = {"ions": liquid.ions, "is_unfamiliar": trial.is_unfamiliar}
        return Candidate(liquid.name, CAS, **labels, **vars(facts), **merits)

    return list(map(verdict, cases, facts_of([case[0] for case in cases])))
