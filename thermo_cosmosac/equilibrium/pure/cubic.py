"""The constants of a pure compound in the translated Peng-Robinson equation.

    P = RT/(v − b) − a(T)/(v² + 2bv − b²)        V = v − c
    a(T) = a_c Tr^(N(M − 1)) exp[L(1 − Tr^(MN))]

The α function is that of Twu et al. (1991). Its parameters are those of Piña-Martinez et al.,
which thermo tabulates, wherever they follow the compound's vapour pressure. Else they are fitted.
"""

import math
from collections.abc import Sequence
from functools import cache, partial
from typing import Any, NamedTuple

import chemicals
import numpy as np
import thermo
from fluids.constants import R, atm

from thermo_cosmosac._support import Floats
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.pure.cache import cached
from thermo_cosmosac.equilibrium.pure.tabulated import UNDER_VACUUM
from thermo_cosmosac.equilibrium.pure.vapor_pressures import is_estimate, vapor_pressure_of
from thermo_cosmosac.errors import MissingDataError

OMEGA_A, OMEGA_B = 0.4572355289213822, 0.07779607390388846
HURON_VIDAL = math.log(1.0 + math.sqrt(2.0)) / math.sqrt(2.0)

_MEASURED = {"HEOS", "IUPAC", "MATTHEWS", "CRC", "PD", "WEBBOOK"}
_TOLERANCE = 0.015  # the root-mean-square miss in ln P beyond which α is fitted anew
_LOWEST_PRESSURE = 10.0  # Pa, of the points that are fitted
_EXPONENTS = np.geomspace(0.25, 6.0, 48)  # the values of MN that a fit tries

# L, M, N and c, fitted to the fugacity of CoolProp's gas from 100 to 600 K and up to 300 bar.
# The vapour pressure of a quantum fluid says nothing about its α at ten times its Tc.
_QUANTUM_GASES: dict[str, tuple[float, float, float, float]] = {
    "1333-74-0": (0.1570, 0.8886, 1.1253, -0.198e-6),  # hydrogen
    "7782-39-0": (0.1855, 0.8796, 1.1369, -1.710e-6),  # deuterium
    "7440-59-7": (1.2384, 0.4291, 2.3304, 2.865e-6),  # helium
}


class CubicConstants(NamedTuple):
    """The constants of one compound, or arrays of those of several, from `stack`.

    Attributes
    ----------
    Tc, Pc : float
        The critical point, in K and Pa.
    L, M, N : float
        The parameters of α.
    c : float
        The volume translation, in m³/mol. It moves no phase equilibrium.
    estimated : bool
        Whether the critical point is an estimate.
    """

    Tc: Any
    Pc: Any
    L: Any
    M: Any
    N: Any
    c: Any = 0.0
    estimated: Any = False

    @classmethod
    def stack(cls, compounds: Sequence[Sequence[float]]) -> "CubicConstants":
        """The constants of several compounds, with an array in each field."""
        return cls(*map(np.array, zip(*compounds, strict=True)))

    @property
    def b(self) -> Any:
        """The covolume, in m³/mol."""
        return OMEGA_B * R * self.Tc / self.Pc

    def a(self, T: Any) -> Any:
        """The attraction, in Pa m⁶/mol². T broadcasts against the fields."""
        return self.q(T) * self.b * R * T

    def q(self, T: Any) -> Any:
        """a/(bRT)."""
        Tr = T / self.Tc
        alpha = Tr ** (self.N * (self.M - 1.0)) * np.exp(self.L * (1.0 - Tr ** (self.M * self.N)))
        return OMEGA_A / OMEGA_B * alpha / Tr

    def Psat(self, T: Any) -> Any:
        """The equation's own vapour pressure in Pa, below Tc."""
        return _saturation(self.q(T))[0] * R * T / self.b


def cubic_constants(
    compound: Compound,
    curve: thermo.VaporPressure | None = None,
    volume: thermo.VolumeLiquid | None = None,
    critical: Sequence[float] | None = None,
) -> CubicConstants:
    """The constants of a compound.

    Parameters
    ----------
    compound : Compound
    curve : thermo.VaporPressure, optional
        The vapour pressure to follow, by default the compound's own.
    volume : thermo.VolumeLiquid, optional
        The liquid's volume, to which c is fitted. Without it, c is tabulated or estimated.
    critical : (Tc, Pc), optional
        In K and Pa, in place of the tabulated ones.

    Raises
    ------
    MissingDataError
        If the critical point is unknown, or both the vapour pressure and α are.
    """
    name, CAS = compound.name, compound.CAS
    known = CAS and chemicals.identifiers.check_CAS(CAS)
    table = cached(f"critical/{CAS}", partial(_tabulated, CAS), dict) if known else {}
    if critical is not None:
        table = {"Tc": critical[0], "Pc": critical[1], "estimated": False}
    elif CAS in _QUANTUM_GASES:
        return CubicConstants(table["Tc"], table["Pc"], *_QUANTUM_GASES[CAS])
    if not (table.get("Tc") and table.get("Pc")):
        raise MissingDataError(
            f"An equation of state needs the critical point of {name}, and none is known. Supply "
            f"critical={{{name!r}: (Tc, Pc)}} in K and Pa, or leave out `eos`."
        )
    Tc, Pc = float(table["Tc"]), float(table["Pc"])
    curve = vapor_pressure_of(compound) if curve is None else curve
    if table.get("Tb") and (Tb := _boiling_point(curve)):
        if is_estimate(curve) and Tb < UNDER_VACUUM * table["Tb"]:
            Tb = table["Tb"]
        Tc *= Tb / table["Tb"]
        if is_estimate(curve):  # It rests on the old values.
            curve = thermo.VaporPressure(
                Tb=Tb, Tc=Tc, Pc=Pc, omega=chemicals.LK_omega(Tb, Tc, Pc), method="AMBROSE_WALTON"
            )
    Ts, Ps = _points(curve, Tc, Pc)
    twu = table.get("twu")
    if len(Ts) and (twu is None or _miss(CubicConstants(Tc, Pc, *twu), Ts, Ps) > _TOLERANCE):
        best = _fitted(Tc, Pc, Ts, Ps)
        if table["estimated"] and _miss(best, Ts, Ps) > _TOLERANCE:
            best = _fitted_with_Tc(Tc, Pc, Ts, Ps)
        if best.Tc != Tc:
            Tc, table["c"] = best.Tc, None
        twu = [best.L, best.M, best.N]
    if twu is None:
        raise MissingDataError(
            f"No vapour pressure of {name} is known below its critical point, {Tc:.0f} K and "
            f"{Pc:.3g} Pa. Supply vapor_pressures={{{name!r}: (A, B, C)}} with "
            "log10(P/Pa) = A − B/(T/K + C), or another point in `critical`."
        )
    constants = CubicConstants(Tc, Pc, *twu)._replace(estimated=table["estimated"])
    return constants._replace(c=_translation(constants, volume, table.get("c")))


def constants_like(eos: thermo.eos.GCEOS, compound: Compound) -> CubicConstants:
    """Constants with the critical point, vapour pressure and liquid volume of a cubic of thermo."""
    if isinstance(eos, thermo.eos.PRTranslatedConsistent):
        return CubicConstants(eos.Tc, eos.Pc, *eos.alpha_coeffs)._replace(c=eos.c)
    if compound.CAS in _QUANTUM_GASES:
        return CubicConstants(eos.Tc, eos.Pc, *_QUANTUM_GASES[compound.CAS])
    Ts = eos.Tc * np.linspace(0.45, 0.95, 20)
    constants = _fitted(eos.Tc, eos.Pc, Ts, np.array([eos.Psat(T) for T in Ts.tolist()]))
    T = 0.7 * eos.Tc
    return constants._replace(
        c=float(_saturation(constants.q(T))[1] * constants.b - eos.V_l_sat(T))
    )


def _tabulated(CAS: Any) -> dict[str, Any]:
    """The critical point, from one source if possible, and Piña-Martinez's values that suit it."""
    from thermo.interaction_parameters import SPDB

    row = SPDB.tables["PRTwu_PinaMartinez"].get(CAS)
    of_Tc, of_Pc = chemicals.Tc_methods(CAS), chemicals.Pc_methods(CAS)
    ranked = ["HEOS", *(["PINAMARTINES"] if row else []), *of_Tc]
    source = next((each for each in ranked if each in of_Tc and each in of_Pc), None)
    measured = source in _MEASURED or (source == "PINAMARTINES" and _MEASURED & set(of_Tc))
    table = {
        "Tc": chemicals.Tc(CAS, method=source),
        "Pc": chemicals.Pc(CAS, method=source),
        "estimated": not measured,
    }
    if source == "JOBACK" and source in chemicals.Tb_methods(CAS):
        # Joback's Tc is in proportion to a boiling point, which the table has only estimated.
        table["Tb"] = chemicals.Tb(CAS, method=source)
    if row:
        table |= {"twu": [row["TwuPRL"], row["TwuPRM"], row["TwuPRN"]], "c": row["TwuPRc"]}
    return table


def _boiling_point(curve: thermo.VaporPressure) -> float | None:
    if curve.method is None or is_estimate(curve):
        return curve.Tb
    Ts = np.geomspace(100.0, 1000.0, 120)
    Ps = np.maximum.accumulate([curve(T) or 1e-300 for T in Ts.tolist()])
    return float(np.interp(math.log(atm), np.log(Ps), Ts)) if Ps[0] < atm < Ps[-1] else curve.Tb


def vapor_pressure_miss(constants: CubicConstants, curve: thermo.VaporPressure) -> float:
    """The root-mean-square difference in ln P from a curve that is no estimate, or else 0."""
    Ts, Ps = _points(curve, constants.Tc, constants.Pc)
    return _miss(constants, Ts, Ps) if len(Ts) and not is_estimate(curve) else 0.0


def _points(curve: thermo.VaporPressure, Tc: float, Pc: float) -> tuple[Floats, Floats]:
    """Points of a vapour pressure, within its range and below the critical point."""
    if curve.method is None:
        return np.empty(0), np.empty(0)
    low, high = curve.T_limits.get(curve.method, (0.0, Tc))
    high = min(high, 0.95 * Tc)
    Ts = np.linspace(min(max(low, 0.4 * Tc), 0.95 * high), high, 20)
    Ps = np.array([curve(T) or 0.0 for T in Ts.tolist()])
    usable = (Ps > min(_LOWEST_PRESSURE, 0.01 * Ps[-1])) & (Ps < Pc * (Ts / Tc) ** 3)
    return Ts[usable], Ps[usable]


def _miss(constants: CubicConstants, Ts: Floats, Ps: Floats) -> float:
    return float(np.sqrt(np.mean(np.log(constants.Psat(Ts) / Ps) ** 2)))


def _saturation(q: Any) -> tuple[Any, Any]:
    """B = Pb/RT and the liquid's v/b at saturation, which depend on q alone."""
    reduced = OMEGA_B / OMEGA_A * np.asarray(q)
    ln_B = np.vectorize(_ln_saturation_pressure)(1.0 / reduced) + np.log(OMEGA_B * reduced)
    B = np.exp(ln_B)
    v = np.ones_like(B)
    for _ in range(60):  # Newton's method on the cubic, which rises to its least root
        hole, square = v - 1.0, v * (v + 2.0) - 1.0
        value = (B * hole - 1.0) * square + q * hole
        v = v - value / (B * square + (B * hole - 1.0) * 2.0 * (v + 1.0) + q)
    return B, v


def _ln_saturation_pressure(Tr: float) -> float:
    """ln(P/Pc) of a fluid whose α is 1, from thermo's exact solution."""
    Tr = min(max(Tr, 0.01), 1.0)
    return math.log(_UNIT_FLUID.Psat(Tr * _UNIT_FLUID.Tc) / _UNIT_FLUID.Pc)


_UNIT_FLUID = thermo.eos.PRTranslatedTwu(
    Tc=500.0, Pc=3e6, omega=0.0, alpha_coeffs=(0.0, 1.0, 1.0), c=0.0, T=300.0, P=1e5
)


@cache
def _saturation_curve() -> tuple[Floats, Floats]:
    """Tr/α and ln(Pr/Tr) along the one curve that all fluids share."""
    inverse = np.geomspace(0.03, 1.0, 600)
    return inverse, np.array([_ln_saturation_pressure(x) - math.log(x) for x in inverse.tolist()])


def _fitted_with_Tc(Tc: float, Pc: float, Ts: Floats, Ps: Floats) -> CubicConstants:
    """Let an estimated Tc give way to the vapour pressure, by as little as helps.

    Pc stays, since a fit would move it far, and with it the size of the molecule.
    """
    Tcs = Tc * 1.015 ** np.arange(-6, 7)
    fits = [_fitted(each, Pc, Ts, Ps) for each in Tcs[Tcs > Ts.max()].tolist()]
    return min(fits, key=lambda fit: _miss(fit, Ts, Ps) + 0.3 * abs(math.log(fit.Tc / Tc)))


def _fitted(Tc: float, Pc: float, Ts: Floats, Ps: Floats) -> CubicConstants:
    """L, M and N by least squares in ln P.

    With p = MN and k = N(1 − M), ln α = L(1 − Tr^p) − k ln Tr is linear in L and k. Both are kept
    positive, so that α falls steadily past the critical point.
    """
    Tr = Ts / Tc
    inverse, ln_B = _saturation_curve()
    wanted = np.log(Ps / Pc / Tr)
    ln_alpha = np.log(Tr * np.interp(wanted, ln_B, 1.0 / inverse))
    weights = np.interp(wanted, ln_B, np.gradient(ln_B, np.log(inverse)))  # −d ln P / d ln α
    fits = []
    for p in _EXPONENTS.tolist():
        basis = weights[:, None] * np.column_stack([1.0 - Tr**p, -np.log(Tr)])
        L, k = np.linalg.lstsq(basis, weights * ln_alpha, rcond=None)[0]
        if min(L, k) < 0.0:
            kept = basis[:, int(k > L)]
            alone = max(kept @ (weights * ln_alpha) / (kept @ kept), 0.0)
            L, k = (0.0, alone) if k > L else (alone, 0.0)
        miss = np.mean((basis @ [L, k] - weights * ln_alpha) ** 2)
        # A short curve fits any p, so the usual one is slightly preferred.
        cost = miss + (0.003 * math.log(p / 1.6)) ** 2
        fits.append((not _is_convex(L, k, p), cost, float(L), float(k), p))
    *_, L, k, p = min(fits)
    return CubicConstants(Tc, Pc, L, p / (p + k), p + k)


def _is_convex(L: float, k: float, p: float) -> bool:
    """Whether α'' ≥ 0 from 0.4 Tc up, as a positive residual Cv needs."""
    u = L * p * np.geomspace(0.4, 10.0, 40) ** p
    return bool(np.all((k + u) ** 2 + k + (1.0 - p) * u >= 0.0))


def _translation(
    constants: CubicConstants, volume: thermo.VolumeLiquid | None, tabulated: float | None
) -> float:
    """The c that gives the liquid's volume, as near to 320 K as is typical of the liquid."""
    Tc = constants.Tc
    if volume is not None and volume.method:
        low, high = volume.T_limits.get(volume.method, (0.0, Tc))
        T = min(max(min(max(320.0, 0.55 * Tc), 0.8 * Tc), low), high)
        if T / Tc < 0.9 and (V := volume.T_dependent_property(T)):
            c = float(_saturation(constants.q(T))[1] * constants.b - V)
            if abs(c) < 0.5 * constants.b:
                return c
    if tabulated is not None:
        return tabulated
    omega = -1.0 - math.log10(constants.Psat(0.7 * Tc) / constants.Pc)
    return R * Tc / constants.Pc * (0.0198 * omega - 0.0065)  # Le Guennec et al. (2016)
