"""F-SAC as a thermo model."""

import math
import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.errors import (
    CosmoSacWarning,
    InputError,
    MissingDataError,
    MissingSurfaceError,
    UnknownCompoundError,
)
from thermo_cosmosac.models.core.activity_model import ActivityModel, Labels, labels_of
from thermo_cosmosac.models.core.mixture import Mixture
from thermo_cosmosac.models.core.parameters import ParameterChoice, find_parameters
from thermo_cosmosac.models.core.sigma_model import listed
from thermo_cosmosac.models.core.state import Vector
from thermo_cosmosac.models.core.terms import Combinatorial, Residual
from thermo_cosmosac.models.fsac.fragments import formula, fragment
from thermo_cosmosac.models.fsac.parameters import FSACParameters
from thermo_cosmosac.models.fsac.sets import LVPP, PUBLISHED

if TYPE_CHECKING:
    from thermo_cosmosac.database import Database

_R = 0.001987  # kcal/(mol K), as rounded in the authors' program


@dataclass(frozen=True)
class Component:
    """A molecule as F-SAC sees it: pairs of a subgroup's name and how often it occurs."""

    name: str
    subgroups: tuple[tuple[str, float], ...]


class _Segment(NamedTuple):
    """A type of surface: its σ in e/Å², and the group whose bonding site it is, if any."""

    sigma: float
    acceptor: str = ""
    donor: str = ""


class FSAC(ActivityModel[Component, FSACParameters]):
    """F-SAC of Soares and Gerber (2013), which needs no quantum calculation.

    Each functional group has a positive, a neutral and a negative patch of surface, fitted to
    measurements. The default parameters are the authors' later ones, with water, alcohols and
    hydrogen bonds; ``"published"`` are those of the paper.
    """

    __slots__ = ()

    model_id = 2013
    parameter_sets = (LVPP, PUBLISHED)

    @classmethod
    def from_subgroups(
        cls,
        T: float,
        xs: Vector,
        chemgroups: Sequence[Mapping[str, float] | Mapping[int, float]],
        *,
        parameters: ParameterChoice = None,
        names: Sequence[str] | None = None,
        CASs: Labels = None,
        formulas: Labels = None,
        smiless: Labels = None,
        InChI_Keys: Labels = None,
    ) -> Self:
        """Build the model from subgroup counts, as `thermo.unifac.UNIFAC.from_subgroups` does.

        Parameters
        ----------
        T : float
            Temperature, in K.
        xs : list of float or ndarray
            Mole fractions, or None for equal ones.
        chemgroups : sequence of dict
            For each component, the count of each subgroup, by name or by the F-SAC authors'
            number: ethanol is ``{"CH3": 1, "CH2OH": 1}`` or ``{1: 1, 115: 1}``.
        parameters : str, path or Parameters, optional
        names, CASs, formulas, smiless, InChI_Keys : sequence of str, optional
            Labels for the components, which do not change any result.

        Raises
        ------
        MissingDataError
            If the set lacks a subgroup, or the energy of a hydrogen bond in the mixture.
        """
        chemgroups = listed(chemgroups, (Mapping,), "dicts of subgroup counts")
        if names is None:
            names = [f"component {number}" for number in range(1, len(chemgroups) + 1)]
        if len(names) != len(chemgroups):
            raise InputError(f"There are {len(names)} names for {len(chemgroups)} components.")
        chosen = find_parameters(cls.parameter_sets, parameters)
        components = [
            _component(name, counts, chosen) for name, counts in zip(names, chemgroups, strict=True)
        ]
        labels = {"CASs": CASs, "formulas": formulas, "smiless": smiless, "InChI_Keys": InChI_Keys}
        return cls(components, T, xs, parameters=chosen, **labels)

    @classmethod
    def from_IDs(
        cls,
        IDs: Sequence[str],
        T: float = 298.15,
        xs: Vector = None,
        *,
        database: "Database | None" = None,
        parameters: ParameterChoice = None,
        compute: bool = False,
    ) -> Self:
        """Build the model from names, CAS numbers or SMILES. This needs the extra ``[fsac]``.

        No surface is needed, so `compute` has no effect and `database` only resolves names. The
        other arguments are those of `from_subgroups`.

        Raises
        ------
        MissingDataError
            If the subgroups do not cover a molecule. It lists the atoms that are left.
        """
        compounds = [_identify(ID, database) for ID in listed(IDs, (str,), "names or SMILES")]
        return cls.from_subgroups(
            T,
            xs,
            [fragment(str(compound.smiles), compound.name) for compound in compounds],
            parameters=parameters,
            names=[compound.name for compound in compounds],
            **labels_of(compounds)
            | {"formulas": [formula(str(each.smiles)) for each in compounds]},
        )

    @property
    def chemgroups(self) -> list[dict[str, float]]:
        """The subgroup counts of each component."""
        return [dict(component.subgroups) for component in self.components]

    @staticmethod
    def _encode(component: Component) -> dict[str, Any]:
        return {"name": component.name, "subgroups": dict(component.subgroups)}

    @staticmethod
    def _decode(data: Mapping[str, Any]) -> Component:
        if not isinstance(data.get("subgroups"), Mapping):
            raise InputError("Build F-SAC from subgroup counts with FSAC.from_subgroups.")
        counts = data["subgroups"].items()
        return Component(str(data["name"]), tuple((key, _count(key, n)) for key, n in counts))

    @classmethod
    def _build(cls, components: Sequence[Component], parameters: FSACParameters) -> Mixture:
        if not all(isinstance(component, Component) for component in components):
            raise InputError("Build F-SAC with FSAC.from_IDs or FSAC.from_subgroups.")
        volumes, areas = np.transpose([_size(component, parameters) for component in components])
        surfaces = [
            _surface(c, area, parameters) for c, area in zip(components, areas, strict=True)
        ]
        segments = sorted({segment for surface in surfaces for segment in surface})
        table = np.array(
            [[surface.get(segment, 0.0) for segment in segments] for surface in surfaces]
        )
        owners = [components[row].name for row in table.argmax(axis=0)]
        return Mixture(
            Combinatorial(volumes, areas / parameters.q0, exponent=parameters.exponent),
            Residual(table / parameters.a_eff, {-1: _exchange(segments, owners, parameters) / _R}),
        )


def _identify(ID: str, database: "Database | None") -> Compound:
    """The name, CAS number and SMILES of a compound."""
    from thermo_cosmosac.database import Database
    from thermo_cosmosac.database.catalogue import identify

    try:
        compound = identify(ID.strip()) if database is None else database.find(ID).compound
    except MissingSurfaceError:
        compound = identify(ID.strip())
    except UnknownCompoundError:
        own_names = Database.default() if database is None else database
        compound = own_names.find(ID).compound
    if not compound.smiles:
        compound = identify(compound.CAS or ID)
    if not compound.smiles:
        raise MissingDataError(f"No structure is known for {ID!r}. Give its SMILES.")
    return compound


def _count(key: object, count: object) -> float:
    if not isinstance(count, Real) or not 0 <= float(count) < math.inf:
        raise InputError(f"The count of subgroup {key} must be a number from 0 up, not {count!r}.")
    return int(float(count)) if float(count).is_integer() else float(count)


def _component(
    name: str, counts: Mapping[str, float] | Mapping[int, float], parameters: FSACParameters
) -> Component:
    """Subgroups by their own names and in one order, so that equal molecules compare equal."""
    totals: dict[str, float] = {}
    for key, count in counts.items():
        if _count(key, count):
            subgroup = parameters.subgroup(key).name
            totals[subgroup] = totals.get(subgroup, 0) + _count(key, count)
    return Component(str(name), tuple(sorted(totals.items())))


def _size(component: Component, parameters: FSACParameters) -> tuple[float, float]:
    """A molecule's volume in Å³ and area in Å²."""
    parts = [(parameters.subgroup(name), count) for name, count in component.subgroups]
    volume = sum(count * subgroup.volume for subgroup, count in parts)
    area = sum(count * subgroup.area for subgroup, count in parts)
    if volume <= 0 or area <= 0:
        raise InputError(
            f"The subgroups of {component.name} have no positive area and volume, so they are "
            "not a whole molecule. Check their counts."
        )
    return volume, area


def _surface(
    component: Component, total_area: float, parameters: FSACParameters
) -> dict[_Segment, float]:
    """A molecule's area of each type of segment, in Å²."""
    occurrences: dict[str, float] = defaultdict(float)
    for name, count in component.subgroups:
        occurrences[parameters.subgroup(name).group] += count
    areas: dict[_Segment, float] = defaultdict(float)
    for group in parameters.groups:
        if count := occurrences.get(group.name, 0):
            site = parameters.a_eff * (
                min(count, 1) if group.name in parameters.counted_once else count
            )
            areas[_Segment(group.sigma_plus, acceptor=group.name)] += group.acceptors * site
            areas[_Segment(group.sigma_minus, donor=group.name)] += group.donors * site
            areas[_Segment(group.sigma_plus)] += count * group.q_plus - group.acceptors * site
            areas[_Segment(group.sigma_minus)] += count * group.q_minus - group.donors * site
    # One subgroup's neutral area may well be negative; only the molecule's sum matters.
    neutral = total_area - sum(areas.values())
    if neutral < 0:
        warnings.warn(
            f"In the F-SAC set {parameters.name!r}, the charged area of {component.name} exceeds "
            f"its whole area by {-neutral:.1f} Å². Its neutral area is taken as 0.",
            CosmoSacWarning,
            stacklevel=2,
        )
    areas[_Segment(0.0)] += max(neutral, 0.0)
    return {segment: area for segment, area in areas.items() if area > 0}


def _exchange(segments: list[_Segment], owners: list[str], parameters: FSACParameters) -> Floats:
    """ΔW between all types of segment, in kcal/mol. `owners` names a molecule that has each."""
    sigmas = np.array([segment.sigma for segment in segments])
    energies = parameters.c_ES * np.add.outer(sigmas, sigmas) ** 2
    bonds = {(bond.acceptor, bond.donor): bond.energy for bond in parameters.bonds}
    acceptors = {m: segment.acceptor for m, segment in enumerate(segments) if segment.acceptor}
    donors = {n: segment.donor for n, segment in enumerate(segments) if segment.donor}
    missing = []
    for (m, acceptor), (n, donor) in product(acceptors.items(), donors.items()):
        if (acceptor, donor) in bonds:
            energies[m, n] = energies[n, m] = energies[m, n] - bonds[acceptor, donor] / 2
        else:
            missing.append(f"acceptor {acceptor} ({owners[m]}) with donor {donor} ({owners[n]})")
    if missing:
        raise MissingDataError(
            f"The F-SAC set {parameters.name!r} has no hydrogen-bond energy for "
            f"{'; '.join(missing)}. Use a COSMO-SAC model, or derive a set with more `bonds`."
        )
    return energies
