"""A `Lanes` value read as a vector of 16-bit integers.

A set of its elements is a plain integer, in which bit i stands for element i. See `lanes` for
how to read an intrinsic.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from engine.kernels.lanes import GROUP_LANES, INT64, VECTOR, emit_copies, lanes_type

INT16_COUNT = GROUP_LANES // 16
"""The number of 16-bit integers in one value."""

_INT16_VECTOR = ir.VectorType(ir.IntType(16), INT16_COUNT)
_FLAG_VECTOR = ir.VectorType(ir.IntType(1), INT16_COUNT)
_MASK = ir.IntType(INT16_COUNT)


def _emit_mask(builder: Any, flags: Any) -> Any:
    """Emit the integer that has a bit for each of a vector of flags."""
    return builder.zext(builder.bitcast(flags, _MASK), INT64)


def _emit_ones(builder: Any, mask: Any) -> Any:
    """Emit the vector that is 1 where ``mask`` has a bit set, and 0 elsewhere."""
    flags = builder.bitcast(builder.trunc(mask, _MASK), _FLAG_VECTOR)
    return builder.zext(flags, _INT16_VECTOR)


@intrinsic
def signs(typing_context: Any, value: Any) -> Any:
    """``signs(value)``: the mask of the positive elements, and that of the negative ones."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        elements = builder.bitcast(args[0], _INT16_VECTOR)
        zeros = _INT16_VECTOR(None)
        positive = _emit_mask(builder, builder.icmp_signed(">", elements, zeros))
        negative = _emit_mask(builder, builder.icmp_signed("<", elements, zeros))
        return context.make_tuple(builder, signature.return_type, [positive, negative])

    return types.UniTuple(types.int64, 2)(lanes_type), emit


@intrinsic
def from_signs(typing_context: Any, positive: Any, negative: Any) -> Any:
    """``from_signs(positive, negative)``: +1 in the first mask, -1 in the second, else 0."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        elements = builder.sub(_emit_ones(builder, args[0]), _emit_ones(builder, args[1]))
        return builder.bitcast(elements, VECTOR)

    return lanes_type(types.int64, types.int64), emit


@intrinsic
def add_multiple(typing_context: Any, total: Any, value: Any, factor: Any) -> Any:
    """``add_multiple(total, value, factor)``: ``total + value * factor`` in each element.

    A result that does not fit 16 bits wraps around.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        totals = builder.bitcast(args[0], _INT16_VECTOR)
        values = builder.bitcast(args[1], _INT16_VECTOR)
        factors = emit_copies(builder, args[2], _INT16_VECTOR)
        return builder.bitcast(builder.add(totals, builder.mul(values, factors)), VECTOR)

    return lanes_type(lanes_type, lanes_type, types.int16), emit
