"""`Lanes`: a numba value of 512 or 256 bits, in which each bit belongs to a different run.

A bit position is called a lane. One ``&``, ``|``, ``^`` or ``~`` acts on all lanes, and so on
hundreds of runs, in a single CPU instruction. The operators ``+``, ``*``, ``<<`` and ``>>`` act
on each 64-bit word of the value separately.

The value has 512 bits on a CPU with AVX-512. Elsewhere it has 256, so that a counter made of
such values still fits in the registers. A batch always has 512 runs, which are done in one
group or in two, with the same results either way.

numba has no vector type, so the operations are intrinsics. An intrinsic is called like a
function, but only from compiled code, and without its first parameter. Its body runs during
compilation: it gets the types of the arguments, and returns the signature of the call and a
function ``emit`` that writes the LLVM instructions.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from engine.base.arrays import Array, Words
from engine.kernels.bits import WORD_BITS
from engine.kernels.jit import part
from engine.kernels.numba_internals import cpu_features, emit_llvm_call

WORDS = 8
"""The number of 64-bit words that hold one bit for each run of a batch."""
LANES = WORD_BITS * WORDS
"""The number of runs in a batch."""

HAS_AVX512 = "+avx512f" in cpu_features()
HAS_AVX2 = "+avx2" in cpu_features()
WIDTH = 8 if HAS_AVX512 else 4
"""The number of 64-bit words in one `Lanes` value."""
GROUP_LANES = WORD_BITS * WIDTH
"""The number of lanes in one `Lanes` value."""

Lanes = Any
"""The name of the value in annotations. The value itself exists only inside compiled code."""

INT32 = ir.IntType(32)
INT64 = ir.IntType(64)
VECTOR = ir.VectorType(INT64, WIDTH)
"""The LLVM type of a `Lanes` value."""
ZERO_VECTOR = VECTOR(None)

_WORD_BYTES = 8
_CACHE_LINE_BYTES = 64
_CACHE_LINE_WORDS = _CACHE_LINE_BYTES // _WORD_BYTES


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


lanes_type = _LanesType()
"""The numba type of a `Lanes` value."""


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    """Tells numba to represent the type as an LLVM vector."""

    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, VECTOR)


# Tables in memory


@part
def lane_table(rows: int) -> Words:
    """A table of zeros with one `Lanes` value in each row.

    It starts on a cache line, so that reading a row never takes two lines.
    """
    words = rows * WIDTH
    padded = np.empty(words + _CACHE_LINE_WORDS, np.uint64)
    for word in range(len(padded)):  # this compiles faster than np.zeros
        padded[word] = 0
    bytes_to_next_line = -np.int64(padded.ctypes.data) % _CACHE_LINE_BYTES
    first = bytes_to_next_line // _WORD_BYTES
    return padded[first : first + words].reshape(rows, WIDTH)


def emit_address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    """Emit a pointer to an element of a contiguous array."""
    return builder.gep(context.make_array(array_type)(context, builder, array).data, [index])


def _emit_address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """Emit a pointer to a value, for a call whose first arguments are the array and offset."""
    offset = context.cast(builder, args[1], signature.args[1], types.int64)
    element = emit_address(context, builder, signature.args[0], args[0], offset)
    return builder.bitcast(element, VECTOR.as_pointer())


@intrinsic
def load(typing_context: Any, table: Any, offset: Any) -> Any:
    """``load(table, offset)``: the value that starts ``offset`` words into a contiguous table.

    Row i of a `lane_table` is at offset ``i * WIDTH``. The offset is not checked.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = _emit_address(context, builder, signature, args)
        return builder.load(address, align=_WORD_BYTES)

    return lanes_type(table, offset), emit


@intrinsic
def store(typing_context: Any, table: Any, offset: Any, value: Any) -> Any:
    """``store(table, offset, value)``: write a value to the place that `load` reads."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = _emit_address(context, builder, signature, args)
        builder.store(args[2], address, align=_WORD_BYTES)

    return types.void(table, offset, lanes_type), emit


def _define_prefetch(locality: int) -> Callable[[Array, int], None]:
    """An intrinsic that asks the CPU for an element. LLVM's ``locality`` picks the cache."""

    @intrinsic
    def fetch(typing_context: Any, array: Any, index: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            address = _emit_address(context, builder, signature, args)
            byte_address = builder.bitcast(address, ir.IntType(8).as_pointer())
            for_reading = INT32(0)
            as_data = INT32(1)
            arguments = [byte_address, for_reading, INT32(locality), as_data]
            emit_llvm_call(builder, "llvm.prefetch.p0", ir.VoidType(), arguments)

        return types.void(array, index), emit

    return fetch


prefetch = _define_prefetch(locality=2)
"""``prefetch(array, index)``: bring an element from memory into the CPU's second-level cache.

That level can wait for more lines at once than the first. An index past the end is harmless.
"""
prefetch_close = _define_prefetch(locality=3)
"""The same for the first level, for an element that is probably in the second already."""


# Making and inspecting values


def emit_copies(builder: Any, number: Any, vector_type: Any = VECTOR) -> Any:
    """Emit a vector that has ``number`` in every element."""
    in_first_element = builder.insert_element(vector_type(ir.Undefined), number, INT32(0))
    all_from_first = ir.VectorType(INT32, vector_type.count)([0] * vector_type.count)
    return builder.shuffle_vector(in_first_element, in_first_element, all_from_first)


@intrinsic
def broadcast(typing_context: Any, word: Any) -> Any:
    """``broadcast(word)``: the value that has a copy of ``word`` in each of its words."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return emit_copies(builder, args[0])

    return lanes_type(types.int64), emit


@intrinsic
def no_lanes(typing_context: Any) -> Any:
    """``no_lanes()``: the value in which every lane is clear."""
    return lanes_type(), lambda *_: ZERO_VECTOR


@intrinsic
def all_lanes(typing_context: Any) -> Any:
    """``all_lanes()``: the value in which every lane is set."""
    return lanes_type(), lambda *_: VECTOR([-1] * WIDTH)


@intrinsic
def word_numbers(typing_context: Any) -> Any:
    """``word_numbers()``: the value whose words are 0, 1, 2 and so on."""
    return lanes_type(), lambda *_: VECTOR(list(range(WIDTH)))


@intrinsic
def any_set(typing_context: Any, value: Any) -> Any:
    """``any_set(value)``: whether any lane is set."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        word_is_nonzero = builder.icmp_unsigned("!=", args[0], ZERO_VECTOR)
        mask_type = ir.IntType(WIDTH)
        mask = builder.bitcast(word_is_nonzero, mask_type)
        return builder.icmp_unsigned("!=", mask, mask_type(0))

    return types.boolean(lanes_type), emit


@intrinsic
def count_set(typing_context: Any, value: Any) -> Any:
    """``count_set(value)``: the number of lanes that are set."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        long_integer = builder.bitcast(args[0], ir.IntType(GROUP_LANES))
        return builder.trunc(builder.ctpop(long_integer), INT64)

    return types.int64(lanes_type), emit


# Operators


def _define_operator(python_operator: Any, instruction: Callable[..., Any]) -> None:
    """Give `Lanes` a binary operator. An integer on its right stands for `broadcast` of it.

    numba's ``overload`` would be shorter, but it compiles a function for every use.
    """

    @type_callable(python_operator)
    def type_operator(typing_context: Any) -> Any:
        def result_type(left: Any, right: Any) -> Any:
            if left == lanes_type and (right == lanes_type or isinstance(right, types.Integer)):
                return lanes_type
            return None  # numba goes on to its own operators

        return result_type

    @lower_builtin(python_operator, lanes_type, lanes_type)
    def emit_with_lanes(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return instruction(builder, args[0], args[1])

    @lower_builtin(python_operator, lanes_type, types.Integer)
    def emit_with_integer(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        word = context.cast(builder, args[1], signature.args[1], types.uint64)
        return instruction(builder, args[0], emit_copies(builder, word))


_define_operator(operator.and_, ir.IRBuilder.and_)
_define_operator(operator.or_, ir.IRBuilder.or_)
_define_operator(operator.xor, ir.IRBuilder.xor)
_define_operator(operator.add, ir.IRBuilder.add)
_define_operator(operator.mul, ir.IRBuilder.mul)
_define_operator(operator.rshift, ir.IRBuilder.lshr)
_define_operator(operator.lshift, ir.IRBuilder.shl)


@type_callable(operator.invert)
def _type_invert(typing_context: Any) -> Any:
    def result_type(value: Any) -> Any:
        if value == lanes_type:
            return lanes_type
        return None

    return result_type


@lower_builtin(operator.invert, lanes_type)
def _emit_invert(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.not_(args[0])


def _int32_operation(instruction: Callable[..., Any]) -> Callable[[Lanes, Lanes], Lanes]:
    """An intrinsic that reads both its arguments as vectors of 32-bit integers."""
    int32_vector = ir.VectorType(INT32, 2 * WIDTH)

    @intrinsic
    def apply(typing_context: Any, left: Any, right: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            left_halves = builder.bitcast(args[0], int32_vector)
            right_halves = builder.bitcast(args[1], int32_vector)
            return builder.bitcast(instruction(builder, left_halves, right_halves), VECTOR)

        return lanes_type(lanes_type, lanes_type), emit

    return apply


add_halves = _int32_operation(ir.IRBuilder.add)
"""Add two values as 32-bit integers, with no carry from one half of a word to the other."""
subtract_halves = _int32_operation(ir.IRBuilder.sub)
"""Subtract two values as 32-bit integers, with no borrow between the halves of a word."""
