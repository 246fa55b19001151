"""A value of lanes read as 16-bit numbers ("shorts"), with a plain integer as their bit mask."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from engine.kernels.lanes import VECTOR, WIDTH, Lanes, lanes_type

SHORTS = 4 * WIDTH
"""How many one value holds."""

_I16, _I32, _I64 = ir.IntType(16), ir.IntType(32), ir.IntType(64)
_SHORTS, _MASK = ir.VectorType(_I16, SHORTS), ir.IntType(SHORTS)


@intrinsic
def _signs(_: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        shorts = builder.bitcast(args[0], _SHORTS)
        flags = [builder.icmp_signed(side, shorts, _SHORTS(None)) for side in "><"]
        masks = [builder.zext(builder.bitcast(held, _MASK), _I64) for held in flags]
        return context.make_tuple(builder, signature.return_type, masks)

    return types.UniTuple(types.int64, 2)(lanes_type), emit


@intrinsic
def _from_signs(_: Any, up: Any, down: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        flags = ir.VectorType(ir.IntType(1), SHORTS)
        ones = [builder.bitcast(builder.trunc(mask, _MASK), flags) for mask in args]
        return builder.bitcast(builder.sub(*(builder.zext(one, _SHORTS) for one in ones)), VECTOR)

    return lanes_type(types.int64, types.int64), emit


@intrinsic
def _add_multiple(_: Any, total: Any, value: Any, factor: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        held, added = (builder.bitcast(arg, _SHORTS) for arg in args[:2])
        first = builder.insert_element(_SHORTS(ir.Undefined), args[2], _I32(0))
        copies = builder.shuffle_vector(first, first, ir.VectorType(_I32, SHORTS)([0] * SHORTS))
        return builder.bitcast(builder.add(held, builder.mul(added, copies)), VECTOR)

    return lanes_type(lanes_type, lanes_type, types.int16), emit


signs: Callable[[Lanes], tuple[int, int]] = _signs
"""The masks of the positive and of the negative shorts."""
from_signs: Callable[[int, int], Lanes] = _from_signs
"""+1 where the first mask is set, -1 where the second is, else 0."""
add_multiple: Callable[[Lanes, Lanes, Any], Lanes] = _add_multiple
"""``total + value * factor``, short by short. It wraps around."""
