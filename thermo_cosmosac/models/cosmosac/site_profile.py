"""What `COSMOSAC` knows of one component, and its stored form."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from thermo_cosmosac.errors import FileFormatError
from thermo_cosmosac.models.cosmosac.learned import Reading
from thermo_cosmosac.models.cosmosac.network import load_network
from thermo_cosmosac.models.cosmosac.parameters import ParametersCosmoSac
from thermo_cosmosac.profiles.atom_types import ACCEPTORS, DONORS
from thermo_cosmosac.profiles.binning import bin_areas
from thermo_cosmosac.profiles.plain import add_profiles, profile_from_dict, profile_to_dict
from thermo_cosmosac.profiles.survey import SIGMA_UNIT, survey
from thermo_cosmosac.sigma_profile import SigmaProfile
from thermo_cosmosac.surface import Salt, Surface

KINDS = ("surface", *DONORS, *ACCEPTORS)


@dataclass(frozen=True, eq=False, kw_only=True)
class SiteProfile(SigmaProfile):
    """A profile whose first row is the surface, and whose other rows are hydrogen-bond sites.

    Attributes
    ----------
    cavity_area : float
        In Å². The rows add up to more, since sites come on top of the surface.
    traits : mapping of str to float
        See `thermo_cosmosac.profiles.survey.Survey`.
    made_with : tuple of float
        The values of the parameters that shaped the profile.
    reading : Reading or None
        That of the set's network, if it has one.
    """

    cavity_area: float
    traits: Mapping[str, float] = field(repr=False)
    made_with: tuple[float, ...] = field(repr=False)
    reading: Reading | None = field(default=None, repr=False)

    @property
    def area(self) -> float:
        """The cavity's area, in Å²."""
        return self.cavity_area

    def suits(self, parameters: ParametersCosmoSac) -> bool:
        """Whether a set would make the same profile, or one with less in it."""
        network = self.reading.network if self.reading else ""
        return self.made_with == parameters.shape and parameters.network in ("", network)

    @classmethod
    def of(cls, surface: Surface, parameters: ParametersCosmoSac) -> Self:
        """The profile of a molecule or an ion."""
        p, found, atoms = parameters, survey(surface, parameters.averaging), surface.segment_atoms
        sigmas = found.local + p.wide_share * (found.wide - found.local)
        sigmas += SIGMA_UNIT * p.of_role("shift", found.types, 0.0)[atoms]
        scales = np.where(
            [kind in ("H_water", "O_water") for kind in found.types], p.area_water, 1.0
        )
        types = [kind for kind, _ in found.sites]
        counts = p.of_role("sites", types, 1.0) * [_usual_count(kind, p) for kind in types]
        grid, areas = bin_areas(
            surface.name,
            np.r_[sigmas, [sigma for _, sigma in found.sites]],
            np.r_[surface.segment_areas * scales[atoms], p.a_eff * counts],
            np.r_[np.zeros_like(atoms), np.fromiter(map(KINDS.index, types), int)],
            len(KINDS),
        )
        return cls(
            name=surface.name,
            sigmas=grid,
            areas=areas,
            kinds=KINDS,
            volume=surface.volume,
            averaging=p.averaging,
            origin=surface.origin,
            cavity_area=surface.area,
            traits=found.traits,
            made_with=p.shape,
            reading=load_network(p.network).read([surface]) if p.network else None,
        )

    @classmethod
    def of_salt(cls, salt: Salt, ions: Sequence[Self]) -> Self:
        """The profile of a formula unit, from those of its ions."""
        traits: Counter[str] = Counter()
        for ion in ions:
            traits.update(
                {name: value * ion.area / salt.area for name, value in ion.traits.items()}
            )
        reading = ions[0].reading
        return cls(
            **vars(add_profiles(salt.name, ions)),
            cavity_area=salt.area,
            traits=dict(traits),
            made_with=ions[0].made_with,
            reading=reading and load_network(reading.network).read(salt.ions),
        )

    def to_dict(self) -> dict[str, Any]:
        """The profile as JSON data."""
        own = {"traits": dict(self.traits), "made_with": list(self.made_with)}
        learned = {"reading": self.reading.to_dict()} if self.reading else {}
        return {**profile_to_dict(self), "cavity_area": self.cavity_area, **own, **learned}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The inverse of `to_dict`."""
        try:
            return cls(
                **vars(profile_from_dict(data)),
                cavity_area=float(data["cavity_area"]),
                traits={str(name): float(value) for name, value in data["traits"].items()},
                made_with=tuple(data["made_with"]),
                reading=Reading.from_dict(data["reading"]) if "reading" in data else None,
            )
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise FileFormatError(f"A stored sigma profile is damaged: {error!r}") from error


def _usual_count(kind: str, parameters: ParametersCosmoSac) -> float:
    lone_pairs = 2 if kind.startswith("O") else 1
    return parameters.donors if kind in DONORS else lone_pairs * parameters.acceptors
