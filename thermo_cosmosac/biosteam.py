"""Our models as the activity coefficients of BioSTEAM's ``thermosteam``.

Importing this module imports thermosteam, which needs Python 3.12 and the extra ``[biosteam]``.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from thermo_cosmosac._support import Floats, require
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.components import compounds_of, model_class
from thermo_cosmosac.errors import InputError, MissingSurfaceError, UnknownCompoundError
from thermo_cosmosac.models import ActivityModel

__all__ = ["CosmoSacActivityCoefficients"]

Chemical = Any
"""A `thermosteam.Chemical`."""

_Base: Any = require("thermosteam.equilibrium", "biosteam").ActivityCoefficients
_STEP = 0.01  # K


class CosmoSacActivityCoefficients(_Base):
    """The recommended model, for ``thermosteam.settings.set_thermo(chemicals, Gamma=...)``.

    Each chemical is looked up by its CAS number. For any other choice, pass the class that
    `using` returns.
    """

    P_dependent, args = False, ()
    _source: ClassVar[Any] = None
    _IDs: ClassVar[Mapping[str, str]] = {}
    _ideal: ClassVar[Sequence[str]] = ()
    _options: ClassVar[Mapping[str, Any]] = {}

    @classmethod
    def using(
        cls,
        model: ActivityModel | type | str | None = None,
        *,
        IDs: Mapping[str, str] | None = None,
        ideal: Sequence[str] = (),
        **model_options: Any,
    ) -> type[Self]:
        """A class like this one, for another model or other names.

        Parameters
        ----------
        model : class, str or model, optional
            As in `make_flasher`. One that is already built, such as a calibrated one, may have
            its components in any order.
        IDs : dict, optional
            By a chemical's ID, the name or SMILES that we know it by.
        ideal : list of str
            The IDs of chemicals without a structure, such as ash. They get γ = 1, and do not
            affect the others.
        **model_options
            `database`, `parameters` and `compute`, for the model's ``from_IDs``.
        """
        if isinstance(model, ActivityModel) and model_options:
            raise InputError(
                f"A model that is already built cannot take {', '.join(model_options)}."
            )
        choices = {
            "_source": model if isinstance(model, ActivityModel) else model_class(model),
            "_IDs": dict(IDs or {}),
            "_ideal": [ideal] if isinstance(ideal, str) else list(ideal),
            "_options": model_options,
        }
        return type(cls.__name__, (cls,), {"__module__": __name__, **choices})

    def __init__(self, chemicals: Iterable[Chemical]) -> None:
        self._chemicals = tuple(chemicals)
        self._rows = [n for n, each in enumerate(self._chemicals) if each.ID not in self._ideal]
        self._model, self._columns = self._build(tuple(self._chemicals[n] for n in self._rows))

    @classmethod
    @lru_cache(maxsize=256)  # thermosteam asks again for each stream
    def _build(cls, chemicals: tuple[Chemical, ...]) -> tuple[ActivityModel | None, list[int]]:
        """The model, and the place of each chemical in it."""
        if len(chemicals) < 2:
            return None, []
        if isinstance(cls._source, ActivityModel):
            return cls._source, [cls._place(each) for each in chemicals]
        IDs = [cls._IDs.get(each.ID) or each.CAS or each.ID for each in chemicals]
        try:
            model = model_class(cls._source).from_IDs(IDs, **cls._options)
        except (UnknownCompoundError, MissingSurfaceError) as error:
            raise type(error)(f"{error} {_advice(chemicals)}") from error
        return model, list(range(model.N))

    @classmethod
    def _place(cls, chemical: Chemical) -> int:
        name = cls._IDs.get(chemical.ID)
        wanted = Compound(name) if name else Compound(chemical.ID, chemical.CAS)
        for index, compound in enumerate(compounds_of(cls._source)):
            if compound.is_same(wanted):
                return index
        names = ", ".join(cls._source.names)
        raise InputError(f"The model of {names} lacks {chemical.ID}. {_advice([chemical])}")

    def f(self, x: ArrayLike, T: float, P: float = 101325.0) -> Floats:
        """γ of each chemical at some mole fractions and a temperature in K."""
        return self._evaluate("gammas", x, T, 1.0)

    __call__ = f

    def f_der_T(self, x: ArrayLike, T: float, P: float = 101325.0) -> Floats:
        """∂γ/∂T, from which thermosteam takes the heat of mixing."""
        return self._evaluate("dgammas_dT", x, T, 0.0)

    def f_der2_T(self, x: ArrayLike, T: float, P: float = 101325.0) -> Floats:
        """∂²γ/∂T²."""
        return (self.f_der_T(x, T + _STEP) - self.f_der_T(x, T - _STEP)) / (2.0 * _STEP)

    def f_der_P(self, x: ArrayLike, T: float, P: float = 101325.0) -> Floats:
        """∂γ/∂P, which is 0."""
        return np.zeros(len(self._chemicals))

    def _evaluate(self, method: str, x: ArrayLike, T: float, if_ideal: float) -> Floats:
        values = np.full(len(self._chemicals), if_ideal)
        # thermosteam's solvers overshoot to negative amounts, and make NumPy raise on underflow.
        moles = np.maximum(np.asarray(x, float)[self._rows], 0.0)
        if self._model is not None and moles.any():
            with np.errstate(under="ignore"):
                xs = np.bincount(self._columns, moles / moles.sum(), self._model.N)
                state = self._model.to_T_xs(float(T), xs)
                values[self._rows] = getattr(state, method)()[self._columns]
        return values


def _advice(chemicals: Iterable[Chemical]) -> str:
    return (
        f"For {' or '.join(each.ID for each in chemicals)}, pass CosmoSacActivityCoefficients."
        "using(IDs={ID: name}) to name it otherwise, or using(ideal=[ID]) to give it γ = 1."
    )
