"""How compiled code asks for ln φ: through the address of a C function.

The solvers are thus compiled once for all kinds of phase, and each kind only when it is first met.
A routine overwrites the mole fractions of all components with its result, and returns 1 on success.
"""

import ctypes
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from thermo_cosmosac._support import Floats, Ints
from thermo_cosmosac.equilibrium.solvers.compiling import c_function, internal

Source: TypeAlias = tuple[int, Floats, Ints, Floats, Floats, Floats]
"""One kind of phase at one T: the address of its routine, room for its values, the indices
of the components present, the routine's matrix and vector, and `terms`. If that has rows, a and v,
then ln φ is the routine's result plus a + v P − ln P."""

_INT, _FLOAT, _ARRAY = types.intp, types.float64, types.CPointer(types.float64)
_SIGNATURE = _INT(_ARRAY, _INT, _FLOAT, _FLOAT, _ARRAY, _ARRAY, _INT, _INT, _ARRAY, _INT)
"""values, N, P, tolerance, memory, matrix, rows, columns, vector, size. See `lnphis`."""

PythonRoutine = ctypes.CFUNCTYPE(
    ctypes.c_ssize_t,
    *[ctypes.c_double if kind == _FLOAT else ctypes.c_ssize_t for kind in _SIGNATURE.args],
)


routine = partial(c_function, _SIGNATURE)


@intrinsic
def _call(_: Any, address: Any, arguments: Any) -> Any:
    """Call a C function with a tuple of arguments, in which an array stands for its data."""

    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        values = []
        for index, kind in enumerate(arguments):
            value = builder.extract_value(given[1], index)
            if isinstance(kind, types.Array):
                value = context.make_array(kind)(context, builder, value).data
            values.append(value)
        function = ir.FunctionType(given[0].type, [value.type for value in values])
        return builder.call(builder.inttoptr(given[0], function.as_pointer()), values)

    return _INT(_INT, arguments), generate


@internal
def lnphis(
    source: Source, x: Floats, P: float, tolerance: float, memory: Floats, out: Floats
) -> bool:
    """Set `out` to ln φ, to within about `tolerance`, and say whether the phase has any.

    `memory` has a number for each column of the matrix, at first 1, which speeds up the next call.
    """
    address, values, present, matrix, vector, terms = source
    N = len(values)
    for i in range(N):
        values[i] = 0.0
    for i in range(len(x)):
        values[present[i]] = x[i]
    rows, columns = matrix.shape
    arguments = values, N, P, tolerance, memory, matrix, rows, columns, vector, len(vector)
    usable, lnP = _call(address, arguments) == 1, np.log(P)
    for i in range(len(x)):
        k = present[i]
        out[i] = values[k] + (terms[0, k] + terms[1, k] * P - lnP if len(terms) else 0.0)
        usable &= abs(out[i]) < np.inf
    return usable
