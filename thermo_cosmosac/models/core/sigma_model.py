"""What all COSMO-SAC variants share: components that are sigma profiles."""

import dataclasses
import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar, cast
from weakref import WeakKeyDictionary

import numpy as np
import scipy
from chemicals.elements import atoms_to_Hill
from fluids.constants import R
from numpy.typing import ArrayLike

from thermo_cosmosac._support import Floats, Ints, StrPath
from thermo_cosmosac.database.names import charge_suffix
from thermo_cosmosac.electrolytes import warn_of_salts
from thermo_cosmosac.errors import InputError
from thermo_cosmosac.models.core.activity_model import ActivityModel, Labels, labels_of
from thermo_cosmosac.models.core.distances import Distances
from thermo_cosmosac.models.core.mixture import Mixture
from thermo_cosmosac.models.core.origins import choose_parameters
from thermo_cosmosac.models.core.parameters import ParameterChoice
from thermo_cosmosac.models.core.sigma_parameters import SigmaSet
from thermo_cosmosac.models.core.state import Vector
from thermo_cosmosac.models.core.terms import Combinatorial, Dispersion, PowerSeries, Residual
from thermo_cosmosac.profiles.binning import SPLIT_KINDS, sigma_grid
from thermo_cosmosac.profiles.plain import (
    add_profiles,
    areas_on_grid,
    profile_from_dict,
    profile_to_dict,
)
from thermo_cosmosac.sigma_profile import SigmaProfile
from thermo_cosmosac.surface import Salt, Surface

if TYPE_CHECKING:
    from thermo_cosmosac.database import Database, Entry

Source = Surface | Salt | SigmaProfile
"""What a component is made from."""

_ION_PROFILES: "WeakKeyDictionary[Surface, dict[object, SigmaProfile]]" = WeakKeyDictionary()


AnyProfile = TypeVar("AnyProfile", bound=SigmaProfile)


class SigmaModel(ActivityModel[AnyProfile, SigmaSet]):
    """A COSMO-SAC model: its components are sigma profiles.

    A variant sets `kinds`, and implements `_profile` and `_exchange`. It may also replace
    `_combinatorial`, `_dispersion` and `_distances`.
    """

    __slots__ = ()

    kinds: ClassVar[tuple[str, ...]]
    """The kinds of surface that the variant tells apart."""

    @staticmethod
    def _encode(profile: AnyProfile, /) -> dict[str, Any]:
        return profile_to_dict(profile)

    @staticmethod
    def _decode(data: Mapping[str, Any], /) -> AnyProfile:
        return cast(AnyProfile, profile_from_dict(data))

    @classmethod
    def _profile(cls, surface: Surface, parameters: SigmaSet) -> AnyProfile:
        """Average, classify and bin the segments of a surface."""
        raise NotImplementedError

    @classmethod
    def _exchange(cls, sigmas: Floats, kinds: Ints, parameters: SigmaSet) -> PowerSeries:
        """ΔW/RT between all pairs of these segment types; `kinds` indexes `cls.kinds`."""
        raise NotImplementedError

    @classmethod
    def _combinatorial(cls, profiles: Sequence[AnyProfile], parameters: SigmaSet) -> Combinatorial:
        areas, volumes = np.array([(profile.area, profile.volume) for profile in profiles]).T
        return Combinatorial(volumes / parameters.r0, areas / parameters.q0, parameters.z)

    @classmethod
    def _dispersion(cls, profiles: Sequence[AnyProfile], parameters: SigmaSet) -> Dispersion | None:
        return None

    @classmethod
    def _distances(cls, profiles: Sequence[AnyProfile], parameters: SigmaSet) -> Distances | None:
        return None

    @classmethod
    def _adapt(cls, profile: SigmaProfile) -> SigmaProfile:
        """Make a ready profile of other kinds fit the variant, or say why it cannot."""
        year = 2010 if profile.kinds == SPLIT_KINDS else 2002
        raise InputError(
            f"{cls.__name__} needs profiles split into {len(cls.kinds)} kinds, but that of "
            f"{profile.name} is {'unsplit' if len(profile.kinds) == 1 else 'split otherwise'}. "
            "Splitting needs the molecule's geometry: give its COSMO file instead, or use "
            f"COSMOSAC{year} (--model {year})."
        )

    @classmethod
    def profile(cls, source: Source, parameters: ParameterChoice = None) -> SigmaProfile:
        """The sigma profile that this model uses for a surface, with the set's averaging."""
        source = cls._usable(source)
        return cls._component(source, cls._choose(parameters, [source]))

    @classmethod
    def _choose(cls, choice: ParameterChoice, sources: Sequence[Source]) -> SigmaSet:
        sets = cls._defaults(sources) if choice is None else cls.parameter_sets
        return choose_parameters(sets, choice, sources)

    @classmethod
    def _warn_of(cls, profiles: Sequence[AnyProfile]) -> None:
        """Warn of components that the model knows poorly."""

    @classmethod
    def _usable(cls, source: Source) -> Source:
        return source if isinstance(source, Surface | Salt) else cls._fitted(source)

    @classmethod
    def _component(cls, source: Source, parameters: SigmaSet) -> AnyProfile:
        if isinstance(source, Salt):
            return cls._salt_profile(source, [cls._ion(ion, parameters) for ion in source.ions])
        if isinstance(source, Surface):
            return cls._profile(source, parameters)
        return cast(AnyProfile, source)  # `_build` refuses one of another variant.

    @classmethod
    def _ion(cls, ion: Surface, parameters: SigmaSet) -> AnyProfile:
        """The latest profile of an ion is kept while its surface lives, since salts share ions."""
        key = cls, parameters.shape, parameters.network
        if key not in (known := _ION_PROFILES.get(ion, {})):
            known = _ION_PROFILES[ion] = {key: cls._profile(ion, parameters)}
        return cast(AnyProfile, known[key])

    @classmethod
    def _salt_profile(cls, salt: Salt, ions: Sequence[AnyProfile]) -> AnyProfile:
        """The profile of a formula unit, from those of its ions."""
        return cast(AnyProfile, add_profiles(salt.name, ions))

    @classmethod
    def _fitted(cls, profile: SigmaProfile) -> SigmaProfile:
        if not isinstance(profile, SigmaProfile):
            raise InputError(
                f"{cls.__name__}(...) takes sigma profiles, not {profile!r}. Build it with "
                f"{cls.__name__}.from_IDs, from_files or from_surfaces."
            )
        return profile if tuple(profile.kinds) == cls.kinds else cls._adapt(profile)

    @classmethod
    def from_surfaces(
        cls,
        surfaces: Sequence[Source],
        T: float = 298.15,
        xs: Vector = None,
        *,
        parameters: ParameterChoice = None,
        CASs: Labels = None,
        formulas: Labels = None,
        smiless: Labels = None,
        InChI_Keys: Labels = None,
        **changes: Any,
    ) -> Self:
        """Build the model from surfaces, salts or ready profiles. The rest is as in `from_IDs`."""
        surfaces = listed(surfaces, (Surface, Salt, SigmaProfile), "surfaces or sigma profiles")
        surfaces = [cls._usable(surface) for surface in surfaces]
        chosen = cls._choose(parameters, surfaces)
        chosen = chosen.derive(**changes) if changes else chosen
        profiles = [cls._component(surface, chosen) for surface in surfaces]
        cls._warn_of(profiles)
        formulas = [_formula(surface) for surface in surfaces] if formulas is None else formulas
        labels = {"CASs": CASs, "formulas": formulas, "smiless": smiless, "InChI_Keys": InChI_Keys}
        return cls(profiles, T, xs, parameters=chosen, **labels)

    @classmethod
    def from_files(
        cls, paths: Sequence[StrPath], T: float = 298.15, xs: Vector = None, **options: Any
    ) -> Self:
        """Build the model from COSMO files or ``.sigma`` files, with `from_surfaces`' options."""
        from thermo_cosmosac.formats import read_file

        paths = listed(paths, (str, os.PathLike), "paths")
        return cls.from_surfaces([read_file(path) for path in paths], T, xs, **options)

    @classmethod
    def from_IDs(
        cls,
        IDs: Sequence[str | Path],
        T: float = 298.15,
        xs: Vector = None,
        *,
        database: "Database | None" = None,
        parameters: ParameterChoice = None,
        compute: bool = False,
        **changes: Any,
    ) -> Self:
        """Build the model from compounds in a database.

        Parameters
        ----------
        IDs : sequence of str or Path
            Names, CAS numbers, formulas, SMILES or InChIKeys. A `pathlib.Path` is a COSMO file.
            A salt such as ``"[bmim][BF4]"`` is one component, whose moles are formula units.
        T : float
            Temperature, in K.
        xs : list of float or ndarray, optional
            Mole fractions; equal by default. Lists give lists as results, and arrays give arrays.
        database : Database, optional
            By default the user's store over the bundled surfaces.
        parameters : str, path or Parameters, optional
            A set, its name or its file. By default the set made for the surfaces' origin.
            ``"published"`` takes the set of the model's own paper, whatever the origin.
        compute : bool
            Whether to compute the surfaces that the database lacks.
        **changes
            Values that replace those of the set, such as ``a_eff=7.0``.
        """
        from thermo_cosmosac.database import Database
        from thermo_cosmosac.database.reactions import warn_of_reactions

        database = Database.default() if database is None else database
        IDs = listed(IDs, (str, Path), "names")
        entries = [database.find(ID, compute=compute) for ID in IDs]
        warn_of_reactions([entry.compound for entry in entries])
        model = cls.from_entries(entries, T, xs, parameters=parameters, **changes)
        warn_of_salts(model.compounds, [list(model.xs)])
        return model

    @classmethod
    def from_entries(
        cls, entries: Sequence["Entry"], T: float = 298.15, xs: Vector = None, **options: Any
    ) -> Self:
        """Build the model from entries of a database, with `from_surfaces`' options."""
        surfaces = [dataclasses.replace(entry.load(), name=entry.name) for entry in entries]
        labels = labels_of([entry.compound for entry in entries])
        labels["formulas"] = [
            e.formula or _formula(s) for e, s in zip(entries, surfaces, strict=True)
        ]
        return cls.from_surfaces(surfaces, T, xs, **labels, **options)

    @classmethod
    def _table(cls, profiles: Sequence[SigmaProfile]) -> tuple[Floats, Ints, Floats]:
        """The σ and kind of each occupied type of segment, and each component's area of it."""
        profiles = [cls._fitted(profile) for profile in profiles]
        grid = sigma_grid(max(np.abs(profile.sigmas).max() for profile in profiles))
        areas = np.array([areas_on_grid(profile, grid) for profile in profiles])
        kinds, bins = np.nonzero(areas.any(axis=0))
        return grid[bins], kinds, areas[:, kinds, bins]

    @classmethod
    def _build(cls, components: Sequence[AnyProfile], parameters: SigmaSet) -> Mixture:
        sigmas, kinds, areas = cls._table(components)
        return Mixture(
            cls._combinatorial(components, parameters),
            Residual(areas / parameters.a_eff, cls._exchange(sigmas, kinds, parameters)),
            cls._dispersion(components, parameters),
            cls._distances(components, parameters),
        )

    @property
    def profiles(self) -> list[SigmaProfile]:
        """The sigma profile of each component."""
        return [self._fitted(profile) for profile in self.components]

    def sigma_potential(self, sigmas: ArrayLike | None = None) -> tuple[Floats, Floats]:
        """The chemical potential of a segment in this liquid, RT ln Γ(σ).

        Parameters
        ----------
        sigmas : array_like, optional
            Any charge densities, in e/Å². By default the grid of the profiles.

        Returns
        -------
        sigmas : ndarray, shape (bins,)
        potentials : ndarray, shape (kinds, bins)
            In J/mol, for a segment of area a_eff, with one row for each of `kinds`.
        """
        own_sigmas, own_kinds, areas = self._table(self.components)
        grid = sigma_grid(np.abs(own_sigmas).max()) if sigmas is None else np.ravel(sigmas)
        _, xs, gammas = self._solved()
        contacts = xs @ areas / (xs @ areas).sum() * gammas[self._mixture.residual.slots]
        potentials = np.empty((len(self.kinds), len(grid)))
        for kind, row in enumerate(potentials):
            series = self._exchange(
                np.r_[grid, own_sigmas], np.r_[np.full(len(grid), kind), own_kinds], self.parameters
            )
            energies = sum(W[: len(grid), len(grid) :] * self.T**p for p, W in series.items())
            row[:] = -R * self.T * scipy.special.logsumexp(-energies, b=contacts, axis=1)
        return grid, potentials

    def restoring_energy(self, solute: int | Source) -> float:
        """ΔG*res, the work of taking a solute from a conductor into this liquid, in J/mol.

        The solute is a component's index, or any surface or profile at infinite dilution. It may
        be an ion, but the model has no long-range term for ions at a finite concentration.
        """
        if not isinstance(solute, Surface | Salt | SigmaProfile):
            solute = self.components[self._indices(solute)[0]]
        profile = self._fitted(self._component(solute, self.parameters))
        _, potentials = self.sigma_potential(profile.sigmas)
        return float((profile.areas * potentials).sum() / self.parameters.a_eff)


def _formula(source: Source) -> str | None:
    if isinstance(source, SigmaProfile):
        return None
    return atoms_to_Hill(Counter(source.elements)) + charge_suffix(source.charge)


def listed(items: object, types: tuple[type, ...], what: str) -> list[Any]:
    """The components that a user gave, as a list that holds only the expected types."""
    entries = list(items) if isinstance(items, Iterable) and not isinstance(items, types) else []
    if not entries or not all(isinstance(entry, types) for entry in entries):
        raise InputError(f"Give the components as a list of {what}, not {items!r}.")
    return entries
