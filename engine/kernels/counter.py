"""A separate counter in every lane.

A counter is a tuple of `Lanes` values, one for each binary digit, lowest first: lane i of
``counter[d]`` is digit d of lane i's count. `engine.hebbian.batch` has a worked example.

The operations are intrinsics (see `lanes`), so their Python loops run during compilation. That
unrolls the loops over digits, which keeps the counter in registers. LLVM would not do so itself.
"""

from typing import Any

from numba import types
from numba.extending import intrinsic

from engine.kernels.lanes import (
    HAS_AVX512,
    INT32,
    INT64,
    VECTOR,
    ZERO_VECTOR,
    emit_copies,
    lanes_type,
)
from engine.kernels.numba_internals import emit_llvm_call, emit_unpack_tuple

# AVX-512 computes any function of three bits in one instruction, where LLVM would use two. The
# function is given by its truth table: bit 4x + 2y + z of the table is the result for x, y, z.
_ODD_PARITY = 0b10010110
_MAJORITY = 0b11101000
_MAJORITY_WITH_LAST_TWO_INVERTED = 0b01110001

_TREE_DIGITS = 4
"""Adding in pairs takes 16 inputs to 8, 4, 2 and 1 carries, and so uses four digits."""
_SIGN_BIT = 63


def _emit_truth_table(builder: Any, table: int, inputs: list[Any]) -> Any:
    name = "llvm.x86.avx512.pternlog.q.512"
    return emit_llvm_call(builder, name, VECTOR, [*inputs, INT32(table)])


def _emit_full_adder(builder: Any, digit: Any, a: Any, b: Any) -> tuple[Any, Any]:
    """Emit ``digit + a + b`` for single bits. Returns the new digit and the carry."""
    if HAS_AVX512:
        total = _emit_truth_table(builder, _ODD_PARITY, [digit, a, b])
        carry = _emit_truth_table(builder, _MAJORITY, [digit, a, b])
        return total, carry
    return _emit_sum(builder, digit, just_one=builder.xor(a, b), both=builder.and_(a, b))


def _emit_inverting_adder(builder: Any, digit: Any, a: Any, b: Any) -> tuple[Any, Any]:
    """Emit ``digit + ~a + ~b`` for single bits. Returns the new digit and the carry."""
    if HAS_AVX512:
        # Inverting two of three bits leaves their parity as it was.
        total = _emit_truth_table(builder, _ODD_PARITY, [digit, a, b])
        carry = _emit_truth_table(builder, _MAJORITY_WITH_LAST_TWO_INVERTED, [digit, a, b])
        return total, carry
    just_one = builder.xor(a, b)
    both_clear = builder.not_(builder.or_(a, b))
    return _emit_sum(builder, digit, just_one=just_one, both=both_clear)


def _emit_sum(builder: Any, digit: Any, just_one: Any, both: Any) -> tuple[Any, Any]:
    """Emit the new digit and the carry, given where just one of two inputs counts, or both do."""
    total = builder.xor(digit, just_one)
    carry = builder.or_(builder.and_(just_one, digit), both)
    return total, carry


def _emit_add_pairs(
    builder: Any, digit: Any, inputs: list[Any], emit_adder: Any = _emit_full_adder
) -> tuple[Any, list[Any]]:
    """Emit the addition of ``inputs`` to one digit. Returns it, and a carry for each pair."""
    carries = []
    for a, b in zip(inputs[::2], inputs[1::2], strict=True):
        digit, carry = emit_adder(builder, digit, a, b)
        carries.append(carry)
    return digit, carries


@intrinsic
def zero_counter(typing_context: Any, digits: Any) -> Any:
    """``zero_counter(digits)``: a counter at 0, with a digit for each item of a tuple.

    `count_sixteen` needs at least four digits.
    """
    counter_type = types.UniTuple(lanes_type, len(digits))

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return context.make_tuple(builder, counter_type, [ZERO_VECTOR] * len(digits))

    return counter_type(digits), emit


@intrinsic
def count_sixteen(typing_context: Any, counter: Any, if_set: Any, if_clear: Any) -> Any:
    """``count_sixteen(counter, if_set, if_clear)``: the counter, raised by up to 16 in each lane.

    It counts the set bits of the eight values ``if_set``, and the clear bits of eight more.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        digits = emit_unpack_tuple(builder, args[0])
        plain = emit_unpack_tuple(builder, args[1])
        inverted = emit_unpack_tuple(builder, args[2])

        # 1. Add the 16 inputs to the lowest digit, and save the 8 carries.
        digits[0], carries = _emit_add_pairs(builder, digits[0], plain)
        digits[0], more = _emit_add_pairs(builder, digits[0], inverted, _emit_inverting_adder)
        carries += more

        # 2. The saved carries are the inputs of the next digit, until one carry is left.
        for place in range(1, _TREE_DIGITS):
            digits[place], carries = _emit_add_pairs(builder, digits[place], carries)

        # 3. Only that last carry has to pass through the higher digits.
        (carry,) = carries
        for place in range(_TREE_DIGITS, len(digits)):
            digit = digits[place]
            digits[place] = builder.xor(digit, carry)
            carry = builder.and_(digit, carry)
        return context.make_tuple(builder, counter, digits)

    eight_values = types.UniTuple(lanes_type, 8)
    return counter(counter, eight_values, eight_values), emit


@intrinsic
def halve(typing_context: Any, counter: Any) -> Any:
    """``halve(counter)``: the counter without its lowest digit."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        digits = emit_unpack_tuple(builder, args[0])
        return context.make_tuple(builder, counter, [*digits[1:], ZERO_VECTOR])

    return counter(counter), emit


@intrinsic
def exceeds(typing_context: Any, counter: Any, bound: Any, if_equal: Any) -> Any:
    """``exceeds(counter, bound, if_equal)``: the lanes whose count is above an integer.

    A lane whose count equals ``bound`` takes its result from ``if_equal``. Only as many binary
    digits of the bound are read as the counter has.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        # The sum count + ~bound + if_equal overflows in just the lanes that are asked for, so
        # only its carries are computed.
        complement = emit_copies(builder, builder.not_(args[1]))
        carry = args[2]
        for place, digit in enumerate(emit_unpack_tuple(builder, args[0])):
            bound_digit = _emit_bit_in_all_lanes(builder, complement, place)
            carry = _emit_majority(builder, carry, digit, bound_digit)
        return carry

    return lanes_type(counter, types.int64, lanes_type), emit


def _emit_bit_in_all_lanes(builder: Any, copies: Any, place: int) -> Any:
    """Emit the value whose lanes all equal bit ``place`` of a word, given copies of the word."""
    if HAS_AVX512:
        as_sign = builder.shl(copies, emit_copies(builder, INT64(_SIGN_BIT - place)))
        return builder.ashr(as_sign, emit_copies(builder, INT64(_SIGN_BIT)))
    # Older CPUs cannot shift the sign through a 64-bit word, so a comparison is quicker.
    mask = emit_copies(builder, INT64(1 << place))
    is_set = builder.icmp_unsigned("==", builder.and_(copies, mask), mask)
    return builder.sext(is_set, VECTOR)


def _emit_majority(builder: Any, a: Any, b: Any, c: Any) -> Any:
    """Emit the lanes in which at least two of three values are set."""
    if HAS_AVX512:
        return _emit_truth_table(builder, _MAJORITY, [a, b, c])
    a_and_another = builder.and_(a, builder.or_(b, c))
    return builder.or_(a_and_another, builder.and_(b, c))
