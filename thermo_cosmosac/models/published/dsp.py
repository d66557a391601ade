"""COSMO-SAC-dsp: the 2010 model plus a Margules term for dispersion."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from thermo_cosmosac.errors import MissingDataError
from thermo_cosmosac.models.core.origins import FIT_2026_LABELS
from thermo_cosmosac.models.core.parameters import Bounds
from thermo_cosmosac.models.core.terms import Dispersion
from thermo_cosmosac.models.published import chen2016
from thermo_cosmosac.models.published.cosmosac2010 import COSMOSAC2010, PUBLISHED, Parameters2010
from thermo_cosmosac.profiles.plain import SALT
from thermo_cosmosac.sigma_profile import SigmaProfile

_CLASSES = ("NHB", "HB-ACCEPTOR", "HB-DONOR-ACCEPTOR", "COOH", "H2O")
_NEGATIVE_PAIRS = (
    ("H2O", "HB-ACCEPTOR"),
    ("H2O", "COOH"),
    ("COOH", "NHB"),
    ("COOH", "HB-DONOR-ACCEPTOR"),
)


@dataclass(frozen=True, kw_only=True)
class ParametersDsp(Parameters2010):
    """A parameter set of COSMO-SAC-dsp.

    Attributes
    ----------
    w : float
        The size of the dispersion term, in 1/K. Its sign depends on the classes of a pair.
    drop_undefined : bool
        Whether a compound without a dispersion energy gets no term, instead of an error.
    """

    w: float = 0.27027
    drop_undefined: bool = False

    form: ClassVar[str] = "dsp"
    bounds: ClassVar[Bounds] = {**Parameters2010.bounds, "w": (0.0, 0.6)}


class COSMOSACdsp(COSMOSAC2010):
    """COSMO-SAC-dsp of Hsieh, Lin and Vrabec 2014, with w from the corrigendum.

    The paper treats binaries. For more components we use GE/RT = Σ_{i<j} A_ij x_i x_j. It has no
    values for ions, so pairs with a salt get no dispersion term.
    """

    __slots__ = ()

    model_id = 2014
    parameter_sets = (
        ParametersDsp(
            name="published",
            citation="Hsieh, Lin and Vrabec 2014, as in Bell et al. 2020, "
            "doi:10.1021/acs.jctc.9b01016",
            origins=PUBLISHED.origins,
            **PUBLISHED.values(),
        ),
        *(ParametersDsp(**fields) for fields in chen2016.SETS_2010),
        ParametersDsp(
            **FIT_2026_LABELS,
            a_eff=6.6535,
            r_av=1.5069,
            f_decay=3.57,
            A_ES=5930.8,
            B_ES=91357000.0,
            c_OH_OH=2460.3,
            c_OT_OT=209.18,
            c_OH_OT=1842.3,
            sigma_0=0.0061604,
            w=0.036265,
        ),
    )

    @classmethod
    def _dispersion(cls, profiles: Sequence[SigmaProfile], parameters: ParametersDsp) -> Dispersion:  # type: ignore[override]
        gaps = [_gap(profile) for profile in profiles]
        refused = [gap for gap, p in zip(gaps, profiles, strict=True) if p.dispersion_class != SALT]
        if any(refused) and not parameters.drop_undefined:
            raise MissingDataError(
                f"COSMO-SAC-dsp has no dispersion energy for {next(filter(None, refused))}. Use "
                "the 2010 model, or set drop_undefined=True to leave the term out for its pairs."
            )
        defined = [i for i, gap in enumerate(gaps) if not gap]
        roots = np.sqrt(np.array([profiles[i].dispersion_energy for i in defined], dtype=float))
        classes = [_CLASSES.index(str(profiles[i].dispersion_class)) for i in defined]
        signs = np.ones((len(_CLASSES), len(_CLASSES)))
        for pair in _NEGATIVE_PAIRS:
            first, second = map(_CLASSES.index, pair)
            signs[first, second] = signs[second, first] = -1.0
        margules = np.zeros((len(profiles), len(profiles)))
        margules[np.ix_(defined, defined)] = (
            0.5 * parameters.w * signs[classes][:, classes] * np.subtract.outer(roots, roots) ** 2
        )
        return Dispersion(np.ones(len(profiles)), {0: 0.5 * margules})


def _gap(profile: SigmaProfile) -> str | None:
    """The compound and the reason, if its dispersion energy cannot be used."""
    energy = profile.dispersion_energy
    if profile.dispersion_class not in _CLASSES:
        return f"{profile.name}: its profile records no dispersion class"
    if energy is None or np.isnan(energy):
        return (
            f"{profile.name}: the model has parameters only for the elements C, H, N, O, F and Cl "
            "in their usual bonds"
        )
    return f"{profile.name}: its atoms give ε/k = {energy:g} K" if energy <= 0.0 else None
