"""Eight numbers as one value in compiled code, which LLVM maps to any processor's vector unit.

Left to itself, the compiler vectorises for long arrays, and spends most of a loop over 20 to 100
segment types on checks and remainders. The solver's arrays are instead padded to whole lanes.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

LANES = 8

_FLAGS = ("contract",)
_INDEX = ir.IntType(32)


class _Lanes(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: _Lanes) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, LANES))


def _convert(context: Any, builder: Any, value: Any, source: Any, target: _Lanes) -> Any:
    """Repeat a number in all lanes, or change the precision of lanes."""
    vector = context.get_value_type(target)
    if not isinstance(source, _Lanes):
        number = context.cast(builder, value, source, target.dtype)
        first = builder.insert_element(vector(None), number, _INDEX(0))
        return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, LANES)(None))
    if source == target:
        return value
    return (builder.fpext if target.dtype == types.float64 else builder.fptrunc)(value, vector)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = signature.args[0]
    data = context.make_array(array)(context, builder, arguments[0]).data
    vector = context.get_value_type(_Lanes(array.dtype))
    return builder.bitcast(builder.gep(data, [arguments[1]]), vector.as_pointer())


@intrinsic
def load(_: Any, array: Any, start: Any) -> Any:
    """The lanes at a flat index of a contiguous array."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4)

    return (_Lanes(array.dtype)(array, types.intp), generate) if array.layout == "C" else None


@intrinsic
def store(_: Any, array: Any, start: Any, value: Any) -> Any:
    """Write lanes, or one number into all lanes, at a flat index of a contiguous array."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        lanes = _convert(context, builder, arguments[2], value, _Lanes(array.dtype))
        builder.store(lanes, _address(context, builder, signature, arguments), align=4)

    return (types.void(array, types.intp, value), generate) if array.layout == "C" else None


@intrinsic
def spread(_: Any, number: Any) -> Any:
    """A float in all lanes."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _convert(context, builder, arguments[0], number, signature.return_type)

    return _Lanes(number)(number), generate


@intrinsic
def total(_: Any, lanes: Any) -> Any:
    """The sum of the lanes."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        terms = [builder.extract_element(arguments[0], _INDEX(lane)) for lane in range(LANES)]
        while len(terms) > 1:
            terms = [*terms[2:], builder.fadd(terms[0], terms[1])]
        return terms[0]

    return lanes.dtype(lanes), generate


def _define_arithmetic(instruction: str, *operators: Callable[..., Any]) -> None:
    """Let operators combine lanes with lanes or numbers, in the higher precision of the lanes."""

    @intrinsic
    def apply(_: Any, left: Any, right: Any) -> Any:
        result = _Lanes(max(side.dtype for side in (left, right) if isinstance(side, _Lanes)))

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            sides = zip(arguments, signature.args, strict=True)
            operands = [_convert(context, builder, *side, result) for side in sides]
            return getattr(builder, instruction)(*operands, flags=_FLAGS)

        return result(left, right), generate

    def implement(left, right):  # type: ignore[no-untyped-def]  # must match the lambda exactly
        if isinstance(left, _Lanes) or isinstance(right, _Lanes):
            return lambda left, right: apply(left, right)
        return None

    for symbol in operators:
        overload(symbol)(implement)


_define_arithmetic("fadd", operator.add, operator.iadd)
_define_arithmetic("fsub", operator.sub)
_define_arithmetic("fmul", operator.mul)
_define_arithmetic("fdiv", operator.truediv)
