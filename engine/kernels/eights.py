"""Selecting from eight consecutive integers of an array at once.

A set of the eight is a plain integer, in which bit i stands for element i. No index is checked:
all eight elements must lie inside the array. See `lanes` for how to read an intrinsic.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from engine.base.arrays import Array, Ints
from engine.kernels.bits import popcount
from engine.kernels.jit import inline
from engine.kernels.lanes import HAS_AVX2, INT32, INT64, emit_address, emit_copies
from engine.kernels.numba_internals import emit_llvm_call

EIGHT = 8


def _selections() -> Ints:
    """For each mask, the positions of its set bits, followed by those of the clear ones."""
    masks = np.arange(2**EIGHT)[:, np.newaxis]
    is_clear = (masks >> np.arange(EIGHT)) & 1 == 0
    return np.argsort(is_clear, axis=1, kind="stable").astype(np.int32)


_SELECTIONS = _selections()


def _emit_load(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    vector_type = ir.VectorType(context.get_data_type(array_type.dtype), EIGHT)
    address = emit_address(context, builder, array_type, array, index)
    return builder.load(builder.bitcast(address, vector_type.as_pointer()), align=1)


@intrinsic
def signs_with_digit(typing_context: Any, array: Any, first: Any, digit: Any) -> Any:
    """``signs_with_digit(array, first, digit)``: the masks of positive and of negative elements.

    An element is in neither unless its absolute value has the bit ``digit`` set.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        values = _emit_load(context, builder, array, args[0], args[1])
        zeros = values.type(None)
        is_negative = builder.icmp_signed("<", values, zeros)
        sizes = builder.select(is_negative, builder.sub(zeros, values), values)
        digits = emit_copies(builder, args[2], values.type)
        has_digit = builder.icmp_unsigned("==", builder.and_(sizes, digits), digits)

        negative = builder.zext(builder.bitcast(is_negative, ir.IntType(EIGHT)), INT64)
        chosen = builder.zext(builder.bitcast(has_digit, ir.IntType(EIGHT)), INT64)
        masks = [builder.and_(chosen, builder.not_(negative)), builder.and_(chosen, negative)]
        return context.make_tuple(builder, signature.return_type, masks)

    return types.UniTuple(types.int64, 2)(array, types.int64, array.dtype), emit


def _emit_reorder(builder: Any, values: Any, order: Any) -> Any:
    """Emit the vector whose element i is ``values[order[i]]``."""
    if HAS_AVX2:
        return emit_llvm_call(builder, "llvm.x86.avx2.permd", values.type, [values, order])
    reordered = values
    for element in range(EIGHT):
        position = builder.extract_element(order, INT32(element))
        value = builder.extract_element(values, position)
        reordered = builder.insert_element(reordered, value, INT32(element))
    return reordered


@intrinsic
def _copy_reordered(
    typing_context: Any, target: Any, place: Any, source: Any, first: Any, orders: Any, row: Any
) -> Any:
    """``target[place + i] = source[first + orders[row, i]]``, for each i below eight."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        values = _emit_load(context, builder, source, args[2], args[3])
        order = _emit_load(context, builder, orders, args[4], builder.mul(args[5], INT64(EIGHT)))
        reordered = _emit_reorder(builder, values, order)
        address = emit_address(context, builder, target, args[0], args[1])
        builder.store(reordered, builder.bitcast(address, values.type.as_pointer()), align=1)

    return types.void(target, types.int64, source, types.int64, orders, types.int64), emit


@inline
def append_selected(queue: Array, length: int, source: Ints, first: int, mask: int) -> int:
    """Append the elements in ``mask`` of ``source[first : first + 8]`` to a queue.

    Returns the queue's new length. Both arrays hold 32-bit integers. Eight are always written,
    so the queue needs that much room, and holds rubbish after its end.
    """
    _copy_reordered(queue, length, source, first, _SELECTIONS, mask)
    return length + popcount(np.uint64(mask))


@intrinsic
def copy_scaled(
    typing_context: Any,
    target: Any,
    place: Any,
    queue: Any,
    first: Any,
    length: Any,
    filler: Any,
    factor: Any,
) -> Any:
    """Copy ``queue[first : first + 8]`` times ``factor`` to ``target[place : place + 8]``.

    Elements past the queue's ``length`` are taken to be ``filler``. All are 32-bit integers.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        values = _emit_load(context, builder, queue, args[2], args[3])
        left = builder.trunc(builder.sub(args[4], args[3]), INT32)
        positions = values.type(list(range(EIGHT)))
        is_in_queue = builder.icmp_signed("<", positions, emit_copies(builder, left, values.type))
        filled = builder.select(is_in_queue, values, emit_copies(builder, args[5], values.type))
        scaled = builder.mul(filled, emit_copies(builder, args[6], values.type))
        address = emit_address(context, builder, target, args[0], args[1])
        builder.store(scaled, builder.bitcast(address, values.type.as_pointer()), align=1)

    index = types.int64
    return types.void(target, index, queue, index, index, types.int32, types.int32), emit
