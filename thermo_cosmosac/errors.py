"""The errors and warnings of the package. Each message names the cause and the fix."""


class CosmoSacError(Exception):
    """Base class of every error that this package raises."""


class InputError(CosmoSacError, ValueError):
    """An argument has a value that cannot be used."""


class FileFormatError(CosmoSacError, ValueError):
    """A file is damaged, incomplete or in no layout that we read."""


class UnknownCompoundError(CosmoSacError, LookupError):
    """An identifier names no compound, or more than one."""


class MissingSurfaceError(CosmoSacError, LookupError):
    """A compound is known, but the database has no surface for it."""


class MissingDataError(CosmoSacError, LookupError):
    """A parameter or a pure-component property that the calculation needs is absent."""


class ConvergenceError(CosmoSacError, ArithmeticError):
    """An iteration ended without a solution."""


class MissingExtraError(CosmoSacError, ImportError):
    """A feature needs an optional dependency that is not installed."""


class CosmoSacWarning(UserWarning):
    """A result is returned, but deserves less trust than usual."""
