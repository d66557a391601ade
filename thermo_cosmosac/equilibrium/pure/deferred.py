"""A package of correlations that makes its mixing rules when they are first asked for.

They load pandas and a dozen tables, which takes longer than all the rest of a first flash.
"""

from typing import Any

from thermo import ChemicalConstantsPackage, PropertyCorrelationsPackage

from thermo_cosmosac.equilibrium.pure.transport import guard_transport


class DeferredPackage(PropertyCorrelationsPackage):
    """It turns into thermo's own class at the first use of a mixing rule, or when stored."""

    def __init__(self, constants: ChemicalConstantsPackage, **pure: list[Any]) -> None:
        super().__init__(constants, skip_missing=True, **pure)
        self.skip_missing = False
        for name in self.mixture_correlations:
            delattr(self, name)

    def __getattr__(self, name: str) -> Any:
        if name not in self.mixture_correlations:
            raise AttributeError(f"'PropertyCorrelationsPackage' object has no attribute {name!r}")
        return getattr(self._completed(), name)

    def __reduce_ex__(self, protocol: Any) -> Any:
        return self._completed().__reduce_ex__(protocol)

    def as_json(self, *arguments: Any, **options: Any) -> Any:
        return self._completed().as_json(*arguments, **options)

    def _completed(self) -> PropertyCorrelationsPackage:
        pure = {name: getattr(self, name) for name in self.pure_correlations}
        whole = guard_transport(PropertyCorrelationsPackage(self.constants, **pure))
        self.__dict__ = vars(whole) | vars(self)
        self.__class__ = PropertyCorrelationsPackage
        return self
