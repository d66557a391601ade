"""The recommended model: bonds between sites, dispersion from traits, and a learned term."""

import warnings
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from thermo_cosmosac._support import Floats, Ints
from thermo_cosmosac.errors import CosmoSacWarning, InputError
from thermo_cosmosac.models.core.distances import SHAPES, T0, Distances
from thermo_cosmosac.models.core.mixture import Mixture
from thermo_cosmosac.models.core.origins import suits, user_level
from thermo_cosmosac.models.core.sigma_model import SigmaModel, Source
from thermo_cosmosac.models.core.terms import Combinatorial, PowerSeries
from thermo_cosmosac.models.core.uncertainty import Ensemble
from thermo_cosmosac.models.cosmosac import learned
from thermo_cosmosac.models.cosmosac.parameters import FIT_2026, LEARNED_2026, ParametersCosmoSac
from thermo_cosmosac.models.cosmosac.site_profile import KINDS, SiteProfile
from thermo_cosmosac.profiles.atom_types import ACCEPTORS, DONORS
from thermo_cosmosac.profiles.survey import SIGMA_UNIT

DONOR_THRESHOLD, WATER_LIKE = 0.5, 1.7
"""In `SIGMA_UNIT`: the |σ| below which a hydrogen gives no bond, and that of a typical bond."""

DOUBTFUL_TRUST = 0.9

_IS_DONOR, _IS_ACCEPTOR = np.isin(KINDS, DONORS), np.isin(KINDS, ACCEPTORS)


class COSMOSAC(SigmaModel[SiteProfile, ParametersCosmoSac]):
    """The recommended model, fitted for the bundled surfaces and those of ``cosmosac compute``.

    Its default set, ``learned2026``, adds a learned term and error bars to the 60 universal
    parameters of ``fit2026``. It covers H, B, C, N, O, F, Si, P, S, Cl, Br, I and the noble gases.
    It needs surfaces, since ready profiles have no geometry.

    Examples
    --------
    >>> model = COSMOSAC.from_IDs(["ethanol", "water"], T=350.0, xs=[0.4, 0.6])
    >>> gammas, enthalpy, errors = model.gammas(), model.HE(), model.lngammas_uncertainty()
    """

    __slots__ = ()

    model_id = 2026
    kinds = KINDS
    parameter_sets = (LEARNED_2026, FIT_2026)

    _profile = staticmethod(SiteProfile.of)
    _salt_profile = staticmethod(SiteProfile.of_salt)
    _encode = staticmethod(SiteProfile.to_dict)
    _decode = staticmethod(SiteProfile.from_dict)

    @classmethod
    def _defaults(cls, sources: Sequence[object]) -> Sequence[ParametersCosmoSac]:
        """The network has seen only our own surfaces, and a ready profile may lack its reading."""
        readable = all(
            isinstance(each, Source)
            and suits(LEARNED_2026, each.origin)
            and getattr(each, "reading", True)
            for each in sources
        )
        return cls.parameter_sets if readable else (FIT_2026,)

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
    def _combinatorial(
        cls, profiles: Sequence[SiteProfile], parameters: ParametersCosmoSac
    ) -> Combinatorial:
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
                parameters.of_role(role, each.traits, 0.0) @ list(each.traits.values())
                for role in ("first", "second")
            ]
            for each in profiles
        ]
        sizes = np.array([[each.areas[0].sum() / 100.0] for each in profiles])
        series, cooling = np.zeros((SHAPES, 2, 1)), parameters.cooling_dispersion
        series[-2], series[-1] = 1.0 - cooling, cooling
        dispersion = Distances(np.array(places)[:, :, None], sizes, sizes, series)
        readings = _readings(profiles, parameters)
        return learned.activity_term(readings) + dispersion if readings else dispersion

    @classmethod
    def _ensemble(
        cls, profiles: Sequence[SiteProfile], parameters: ParametersCosmoSac
    ) -> Ensemble | None:
        readings = _readings(profiles, parameters)
        return learned.ensemble(readings) if readings else None

    @classmethod
    def _mixing_rule_term(
        cls, profiles: Sequence[SiteProfile], parameters: ParametersCosmoSac
    ) -> Distances | None:
        readings = _readings(profiles, parameters)
        return learned.cubic_term(readings) if readings else None

    @classmethod
    def _build(cls, components: Sequence[SiteProfile], parameters: ParametersCosmoSac) -> Mixture:
        for profile in map(cls._fitted, components):
            if not (isinstance(profile, SiteProfile) and profile.suits(parameters)):
                raise InputError(
                    f"The profile of {profile.name} was made with other parameters than "
                    f"{parameters.name!r}. Build the model from its surface."
                )
        return super()._build(components, parameters)

    @classmethod
    def _warn_of(cls, profiles: Sequence[SiteProfile]) -> None:
        names = [p.name for p in profiles if p.reading and p.reading.trust < DOUBTFUL_TRUST]
        if names:
            listing = ", ".join(names[:3]) + f" and {len(names) - 3} more" * (len(names) > 3)
            warnings.warn(
                f"Unlike any compound in training: {listing}. The prediction falls back toward "
                "the physics, with a wider error bar. Calibrate it with a measurement if you can.",
                CosmoSacWarning,
                stacklevel=user_level(),
            )


def _readings(
    profiles: Sequence[SiteProfile], parameters: ParametersCosmoSac
) -> list[learned.Reading]:
    return [each.reading for each in profiles if each.reading and parameters.network]


@lru_cache(maxsize=8)
def _bond_tables(p: ParametersCosmoSac) -> tuple[Floats, Floats]:
    """The strength and the cooling share of the bond from each kind (rows) to each other."""
    strength, cooling = p.of_role("strength", KINDS, 1.0), p.of_role("cooling", KINDS, 0.0)
    strengths = [p.of_role(f"pair_{donor}", KINDS, 1.0) for donor in KINDS]
    coolings = [p.of_role(f"cooling_{donor}", KINDS, 0.0) for donor in KINDS]
    return (
        p.bond * np.outer(strength, strength) * strengths,
        np.add.outer(cooling, cooling) + coolings,
    )


def _series(energy: Floats, cooled: Floats) -> PowerSeries:
    """E/RT, from its value at T0 and the part of that which goes as 1/T²."""
    return {-1: T0 * (energy - cooled), -2: T0**2 * cooled}
