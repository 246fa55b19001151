"""A numba value of 512 or 256 bits, one for each of as many independent runs ("lanes").

It is an LLVM vector as wide as an AVX-512 register where the CPU has those, and else half as
wide, so that a counter of them stays in registers. A batch is always 512 runs, done in one
part or in two, and gives the same bits either way.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.extending import intrinsic, models, overload, register_model

from engine.base.arrays import Words
from engine.kernels.jit import part

WORDS = 8
LANES = 64 * WORDS
"""The words and the runs of a batch."""
AVX512 = "+avx512f" in cpu_target.target_context.codegen().magic_tuple()[2].split(",")
WIDTH = 8 if AVX512 else 4
"""The words of one value."""
Lanes = Any
"""In annotations: such a value. It exists only inside compiled code."""

_I32, _I64 = ir.IntType(32), ir.IntType(64)
VECTOR = ir.VectorType(_I64, WIDTH)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


lanes_type = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, front_type: Any) -> None:
        super().__init__(manager, front_type, VECTOR)


@part
def lane_table(rows: int) -> Words:
    """Zeroed rows of one value each, none of which straddles a cache line."""
    raw = np.zeros(rows * WIDTH + 8, np.uint64)
    skip = -np.int64(raw.ctypes.data) % 64 // 8
    return raw[skip : skip + rows * WIDTH].reshape(rows, WIDTH)


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    offset = context.cast(builder, args[1], signature.args[1], types.int64)
    return builder.bitcast(builder.gep(data, [offset]), VECTOR.as_pointer())


def call_llvm(builder: Any, name: str, result: Any, arguments: list[Any]) -> Any:
    """Emit a call to one of LLVM's own functions."""
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def as_vector(builder: Any, value: Any) -> Any:
    """Emit a vector of copies of a word; a vector stays as it is."""
    if value.type == VECTOR:
        return value
    first = builder.insert_element(VECTOR(ir.Undefined), value, _I32(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_I32, WIDTH)([0] * WIDTH))


@intrinsic
def _load(_: Any, table: Any, offset: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args), align=8)

    return lanes_type(table, offset), emit


@intrinsic
def _store(_: Any, table: Any, offset: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, signature, args), align=8)

    return types.void(table, offset, lanes_type), emit


@intrinsic
def _prefetch(_: Any, table: Any, offset: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = builder.bitcast(_address(context, builder, signature, args), cgutils.voidptr_t)
        # To read, as data, into the second level of cache: it can await more lines than the first.
        arguments = [address, _I32(0), _I32(2), _I32(1)]
        call_llvm(builder, "llvm.prefetch.p0", ir.VoidType(), arguments)

    return types.void(table, offset), emit


@intrinsic
def _spread(_: Any, word: Any) -> Any:
    return lanes_type(types.int64), lambda _c, builder, _s, args: as_vector(builder, args[0])


@intrinsic
def _word_numbers(_: Any) -> Any:
    return lanes_type(), lambda *_: VECTOR(list(range(WIDTH)))


@intrinsic
def _any_set(_: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        flags = builder.icmp_unsigned("!=", args[0], VECTOR(None))
        mask = ir.IntType(WIDTH)
        return builder.icmp_unsigned("!=", builder.bitcast(flags, mask), mask(0))

    return types.boolean(lanes_type), emit


@intrinsic
def _count_set(_: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        whole = builder.bitcast(args[0], ir.IntType(64 * WIDTH))
        return builder.trunc(builder.ctpop(whole), _I64)

    return types.int64(lanes_type), emit


@intrinsic
def _popcount(_: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda _c, builder, _s, args: builder.ctpop(args[0])


load: Callable[[Words, Any], Lanes] = _load
"""The value that starts a number of words into a contiguous table. Not bounds-checked."""
store: Callable[[Words, Any, Lanes], None] = _store
prefetch: Callable[[Any, Any], None] = _prefetch
"""Ask for an element of an array to be cached. An index past its end is harmless."""
spread: Callable[[Any], Lanes] = _spread
"""A 64-bit word in every place: 0 clears every lane and -1 sets every lane."""
word_numbers: Callable[[], Lanes] = _word_numbers
"""The words 0, 1, 2..."""
any_set: Callable[[Lanes], bool] = _any_set
count_set: Callable[[Lanes], int] = _count_set
popcount: Callable[[Any], int] = _popcount
"""The number of set bits in one 64-bit word."""


def _define(python_operator: Any, instruction: str) -> None:
    """Give lanes a word-by-word operator; a plain integer on its right is spread first."""

    @intrinsic
    def apply(_: Any, left: Any, right: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return getattr(builder, instruction)(args[0], as_vector(builder, args[1]))

        return lanes_type(lanes_type, right if right == lanes_type else types.uint64), emit

    compiled: Any = apply

    def on_lanes(left: Any, right: Any) -> Any:
        return compiled(left, right)

    @overload(python_operator, inline="always")
    def _(left: Any, right: Any) -> Any:
        return on_lanes if left == lanes_type else None


_define(operator.and_, "and_")
_define(operator.or_, "or_")
_define(operator.xor, "xor")
_define(operator.add, "add")
_define(operator.mul, "mul")
_define(operator.rshift, "lshr")
_define(operator.lshift, "shl")


def _on_halves(instruction: str) -> Callable[[Lanes, Lanes], Lanes]:
    """An operation on 32-bit numbers, with no carry between them."""

    @intrinsic
    def apply(_: Any, left: Any, right: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            halves = [builder.bitcast(arg, ir.VectorType(_I32, 2 * WIDTH)) for arg in args]
            return builder.bitcast(getattr(builder, instruction)(*halves), VECTOR)

        return lanes_type(lanes_type, lanes_type), emit

    return apply


add_halves, subtract_halves = _on_halves("add"), _on_halves("sub")


def _inverted(value: Any) -> Any:
    return value ^ spread(-1)


@overload(operator.invert, inline="always")
def _invert(value: Any) -> Any:
    return _inverted if value == lanes_type else None
