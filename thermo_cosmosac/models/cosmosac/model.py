"""The recommended model: hydrogen bonds between sites, and dispersion from molecular traits."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from thermo_cosmosac._support import Floats, Ints
from thermo_cosmosac.errors import FileFormatError, InputError
from thermo_cosmosac.models.core.distances import SHAPES, T0, Distances
from thermo_cosmosac.models.core.sigma_model import SigmaModel
from thermo_cosmosac.models.core.terms import Combinatorial, PowerSeries
from thermo_cosmosac.models.cosmosac.parameters import FIT_2026, ParametersCosmoSac
from thermo_cosmosac.profiles.atom_types import ACCEPTORS, DONORS
from thermo_cosmosac.profiles.binning import bin_areas
from thermo_cosmosac.profiles.plain import profile_from_dict, profile_to_dict
from thermo_cosmosac.profiles.survey import SIGMA_UNIT, survey
from thermo_cosmosac.sigma_profile import SigmaProfile
from thermo_cosmosac.surface import Salt, Surface

KINDS = ("surface", *DONORS, *ACCEPTORS)

DONOR_THRESHOLD, WATER_LIKE = 0.5, 1.7
"""In `SIGMA_UNIT`: the |σ| below which a hydrogen gives no bond, and that of a typical bond."""

_IS_DONOR, _IS_ACCEPTOR = np.isin(KINDS, DONORS), np.isin(KINDS, ACCEPTORS)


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
    """

    cavity_area: float
    traits: Mapping[str, float] = field(repr=False)
    made_with: tuple[float, ...] = field(repr=False)

    @property
    def area(self) -> float:
        """The cavity's area, in Å²."""
        return self.cavity_area


class COSMOSAC(SigmaModel):
    """The recommended model, fitted for the bundled surfaces and those of ``cosmosac compute``.

    It has 60 universal parameters and covers H, C, N, O, F, Si, P, S, Cl, Br, I and the noble
    gases. It needs surfaces, since ready profiles have no geometry.

    Examples
    --------
    >>> model = COSMOSAC.from_IDs(["ethanol", "water"], T=350.0, xs=[0.4, 0.6])
    >>> gammas, enthalpy = model.gammas(), model.HE()
    """

    __slots__ = ()

    model_id = 2026
    kinds = KINDS
    parameter_sets = (FIT_2026,)

    @classmethod
    def _profile(cls, surface: Surface, parameters: ParametersCosmoSac) -> SiteProfile:
        p, found, atoms = parameters, survey(surface, parameters.averaging), surface.segment_atoms
        sigmas = found.local + p.wide_share * (found.wide - found.local)
        sigmas += SIGMA_UNIT * _values(p, "shift", found.types, 0.0)[atoms]
        scales = np.where(np.isin(found.types, ("H_water", "O_water")), p.area_water, 1.0)
        types = [kind for kind, _ in found.sites]
        counts = _values(p, "sites", types, 1.0) * [_usual_count(kind, p) for kind in types]
        grid, areas = bin_areas(
            surface.name,
            np.r_[sigmas, [sigma for _, sigma in found.sites]],
            np.r_[surface.segment_areas * scales[atoms], p.a_eff * counts],
            np.r_[np.zeros_like(atoms), np.fromiter(map(KINDS.index, types), int)],
            len(KINDS),
        )
        return SiteProfile(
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
        )

    @classmethod
    def _exchange(cls, sigmas: Floats, kinds: Ints, parameters: ParametersCosmoSac) -> PowerSeries:
        p, s = parameters, sigmas / SIGMA_UNIT
        # A site is uncharged in every contact but its hydrogen bonds.
        charge = np.where(kinds == 0, s * (1.0 + p.misfit_growth * np.abs(s)), 0.0)
        polarity = np.where(kinds == 0, np.tanh(np.abs(s)), 0.0)
        misfit = p.misfit * np.add.outer(charge, charge) ** 2
        polar = p.polar * np.subtract.outer(polarity, polarity) ** 2

        giving = _IS_DONOR[kinds] * np.maximum(-s - DONOR_THRESHOLD, 0.0)
        taking = _IS_ACCEPTOR[kinds] * np.maximum(s, 0.0)
        strengths, coolings = (table[np.ix_(kinds, kinds)] for table in _bond_tables(p))
        bonds = strengths * np.outer(giving / (WATER_LIKE - DONOR_THRESHOLD), taking / WATER_LIKE)
        cooled = coolings * bonds
        return _series(
            misfit + polar - (bonds + bonds.T), p.cooling_polar * polar - (cooled + cooled.T)
        )

    @classmethod
    def _combinatorial(cls, profiles: Sequence[Any], parameters: Any) -> Combinatorial:
        p = parameters
        areas, volumes, water = np.array(
            [(each.area, each.volume, each.traits.get("O_water", 0.0)) for each in profiles]
        ).T
        volumes *= 1.0 + (p.volume_water - 1.0) * water
        return Combinatorial(volumes / p.r0, areas / p.q0, p.z, p.size_exponent)

    @classmethod
    def _distances(
        cls, profiles: Sequence[SiteProfile], parameters: ParametersCosmoSac
    ) -> Distances:
        places = [
            [
                _values(parameters, role, each.traits, 0.0) @ list(each.traits.values())
                for role in ("first", "second")
            ]
            for each in profiles
        ]
        sizes = np.array([[each.areas[0].sum() / 100.0] for each in profiles])
        series, cooling = np.zeros((SHAPES, 2, 1)), parameters.cooling_dispersion
        series[-2], series[-1] = 1.0 - cooling, cooling
        return Distances(np.array(places)[:, :, None], sizes, sizes, series)

    @classmethod
    def _salt_profile(cls, salt: Salt, ions: Sequence[SiteProfile]) -> SiteProfile:
        traits: Counter[str] = Counter()
        for ion in ions:
            traits.update(
                {name: value * ion.area / salt.area for name, value in ion.traits.items()}
            )
        whole = vars(super()._salt_profile(salt, ions))
        return SiteProfile(
            **whole, cavity_area=salt.area, traits=dict(traits), made_with=ions[0].made_with
        )

    @classmethod
    def _build(cls, components: Sequence[Any], parameters: ParametersCosmoSac) -> Any:
        for profile in map(cls._fitted, components):
            if getattr(profile, "made_with", None) != parameters.shape:
                raise InputError(
                    f"The profile of {profile.name} was made with other parameters than "
                    f"{parameters.name!r}. Build the model from its surface."
                )
        return super()._build(components, parameters)

    @staticmethod
    def _encode(profile: Any, /) -> dict[str, Any]:
        own = {"traits": dict(profile.traits), "made_with": list(profile.made_with)}
        return {**profile_to_dict(profile), "cavity_area": profile.cavity_area, **own}

    @staticmethod
    def _decode(data: Mapping[str, Any], /) -> SiteProfile:
        try:
            return SiteProfile(
                **vars(profile_from_dict(data)),
                cavity_area=float(data["cavity_area"]),
                traits={str(name): float(value) for name, value in data["traits"].items()},
                made_with=tuple(data["made_with"]),
            )
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise FileFormatError(f"A stored sigma profile is damaged: {error!r}") from error


def _values(parameters: ParametersCosmoSac, role: str, names: Any, neutral: float) -> Floats:
    return np.array([getattr(parameters, f"{role}_{name}", neutral) for name in names])


def _usual_count(kind: str, parameters: ParametersCosmoSac) -> float:
    lone_pairs = 2 if kind.startswith("O") else 1
    return parameters.donors if kind in DONORS else lone_pairs * parameters.acceptors


@lru_cache(maxsize=8)
def _bond_tables(p: ParametersCosmoSac) -> tuple[Floats, Floats]:
    """The strength and the cooling share of the bond from each kind (rows) to each other."""
    strength, cooling = _values(p, "strength", KINDS, 1.0), _values(p, "cooling", KINDS, 0.0)
    strengths = [_values(p, f"pair_{donor}", KINDS, 1.0) for donor in KINDS]
    coolings = [_values(p, f"cooling_{donor}", KINDS, 0.0) for donor in KINDS]
    return p.bond * np.outer(strength, strength) * strengths, np.add.outer(
        cooling, cooling
    ) + coolings


def _series(energy: Floats, cooled: Floats) -> PowerSeries:
    """E/RT, from its value at T0 and the part of that which goes as 1/T²."""
    return {-1: T0 * (energy - cooled), -2: T0**2 * cooled}
