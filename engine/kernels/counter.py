"""A counter in each lane: a tuple of binary digits, lowest first.

These are written as code generators, because a loop over digits must be unrolled for the
counter to stay in registers, and LLVM will not do that by itself.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from engine.kernels.lanes import AVX512, VECTOR, Lanes, as_vector, call_llvm, lanes_type

Counter = tuple[Lanes, ...]

_I32, _I64 = ir.IntType(32), ir.IntType(64)


def _add(builder: Any, held: Any, a: Any, b: Any, negate: bool = False) -> list[Any]:
    """Emit a full adder of ``held + a + b``, or of ``held + ~a + ~b``: the digit and the carry."""
    if AVX512:
        # Each result is one instruction, given as its truth table. LLVM would use two.
        name = "llvm.x86.avx512.pternlog.q.512"
        tables = (0x96, 0x71 if negate else 0xE8)
        return [call_llvm(builder, name, VECTOR, [held, a, b, _I32(table)]) for table in tables]
    differ = builder.xor(a, b)
    both = builder.not_(builder.or_(a, b)) if negate else builder.and_(a, b)
    return [builder.xor(held, differ), builder.or_(builder.and_(differ, held), both)]


@intrinsic
def _zero_counter(_: Any, digits: Any) -> Any:
    kind = types.UniTuple(lanes_type, len(digits))
    zeros = [VECTOR(None)] * len(digits)
    return kind(digits), lambda context, builder, *_: context.make_tuple(builder, kind, zeros)


@intrinsic
def _count_sixteen(_: Any, counter: Any, ayes: Any, noes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        digits, plain, negated = (cgutils.unpack_tuple(builder, arg) for arg in args)
        addends = plain + negated
        for place in range(4):  # a carry-save tree: 16 addends, then 8, 4 and 2 carries
            carries = []
            for pair in range(0, len(addends), 2):
                a, b = addends[pair : pair + 2]
                negate = place == 0 and pair >= len(plain)
                digits[place], carry = _add(builder, digits[place], a, b, negate)
                carries.append(carry)
            addends = carries
        (carry,) = addends
        for place, held in enumerate(digits[4:], 4):
            digits[place], carry = builder.xor(held, carry), builder.and_(held, carry)
        return context.make_tuple(builder, counter, digits)

    eight = types.UniTuple(lanes_type, 8)
    return counter(counter, eight, eight), emit


@intrinsic
def _halve(_: Any, counter: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        digits = cgutils.unpack_tuple(builder, args[0])
        return context.make_tuple(builder, counter, [*digits[1:], VECTOR(None)])

    return counter(counter), emit


@intrinsic
def _reaches(_: Any, counter: Any, bound: Any, if_equal: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        complement, carry = as_vector(builder, builder.not_(args[1])), args[2]
        for place, digit in enumerate(cgutils.unpack_tuple(builder, args[0])):
            if AVX512:
                top = builder.shl(complement, as_vector(builder, _I64(63 - place)))
                bit = builder.ashr(top, as_vector(builder, _I64(63)))
                _, carry = _add(builder, carry, digit, bit)
            else:  # with no shift of signs or three-way logic, a comparison is quicker
                mask = as_vector(builder, _I64(1 << place))
                bit = builder.sext(
                    builder.icmp_unsigned("==", builder.and_(complement, mask), mask), VECTOR
                )
                carry = builder.or_(
                    builder.and_(carry, builder.or_(digit, bit)), builder.and_(digit, bit)
                )
        return carry

    return lanes_type(counter, types.int64, lanes_type), emit


zero_counter: Callable[[tuple[int, ...]], Counter] = _zero_counter
"""A counter with a digit for each item of a tuple; it needs at least four."""
count_sixteen: Callable[[Counter, tuple[Lanes, ...], tuple[Lanes, ...]], Counter] = _count_sixteen
"""Add the set bits of eight values and the clear bits of eight more."""
halve: Callable[[Counter], Counter] = _halve
"""Drop the lowest digit."""
reaches: Callable[[Counter, int, Lanes], Lanes] = _reaches
"""The lanes whose count is above a bound; where it is equal, those of the last argument.

Only as many binary digits of the bound are read as the counter has.
"""
