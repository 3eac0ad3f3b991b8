"""Compiled readers of one number or date in a block of bytes that ends with a newline.

They take only the usual spellings, and give up on any other by returning the position `FAILED`.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros

from unitdisk._kernel.model.decimals import ROOMY, SURE_DIGITS, TAIL_BASE, TAIL_BIAS
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.compiled import inlined

FAILED = -1
# How a number is marked: a point or a comma, plus 1 if it cannot be a mark for thousands.
UNMARKED, POINT, COMMA, MARKS = 0, 1, 3, 5

_ZERO, _PLUS, _MINUS, _DOT, _COMMA, _COLON, _SPACE, _E, _T, _Z = b"0+-.,: eTZ"
_LOWER_CASE = 32
# Between these exponents, every mantissa from 1 to 10^19 gives a normal double.
_LEAST, _GREATEST = -290, 280
# 10^22 is the last power of ten that is a double, and 5^27 the last power of five in 64 bits.
_EXACT_DOUBLE, _EXACT_WORD = 22, 27
_TENS = np.array([float(10**k) for k in range(_EXACT_DOUBLE + 1)])
_MONTHS = np.array([0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365])
_U = np.uint64
_WHOLE_TENS = np.array([10**k for k in range(9)], _U)


def _power(exponent: int) -> tuple[int, int, int]:
    """Words (high, low) and a shift, with 10^exponent = (high·2^64 + low + [0, 1))·2^shift."""
    bits = (10 ** abs(exponent)).bit_length()
    shift = bits - 128 if exponent >= 0 else -bits - 127
    return *divmod(int(Fraction(10) ** exponent / Fraction(2) ** shift), 2**64), shift


_POWERS = [_power(exponent) for exponent in range(_LEAST, _GREATEST + 1)]
_HIGH = np.array([high for high, _, _ in _POWERS], _U)
_LOW = np.array([low for _, low, _ in _POWERS], _U)
_SHIFT = np.array([shift for _, _, shift in _POWERS])
_LEAST_TWO = -1022
_TWOS = np.ldexp(1.0, np.arange(_LEAST_TWO, 1024))
_EACH_BYTE = 0x0101010101010101


@inlined
def byte_at(data: Array, k: int) -> int:
    """An unsigned index spares the test for a negative one."""
    return int(np.int64(data[_U(k)]))


@inlined
def _is_digit(byte: int) -> bool:
    return _ZERO <= byte <= _ZERO + 9


@inlined
def _high_word(a: Any, b: Any) -> Any:
    """The upper 64 bits of a·b."""
    half, mask = _U(32), _U(2**32 - 1)
    a1, a0, b1, b0 = a >> half, a & mask, b >> half, b & mask
    middle = a1 * b0 + ((a0 * b0) >> half)
    return a1 * b1 + (middle >> half) + ((a0 * b1 + (middle & mask)) >> half)


@inlined
def _nearest(mantissa: Any, exponent: int) -> float:
    """The double nearest to mantissa·10^exponent, or NaN if that is too close to call.

    Two exact doubles give it in one rounding. Otherwise this is the method of Eisel and Lemire.
    The mantissa is shifted to fill its word, and multiplied by the top 128 bits of the power. In
    units of `low`, cutting the power and cutting the product each lose less than 1, so the true
    product is in [0, 2) above (high, low). It rounds as they do unless a midpoint is in that range.
    """
    if mantissa <= _U(2**53) and abs(exponent) <= _EXACT_DOUBLE:
        whole, power = float(np.int64(mantissa)), float(_TENS[abs(exponent)])
        return whole / power if exponent < 0 else whole * power
    if not _LEAST <= exponent <= _GREATEST:
        return math.nan
    k, shift = exponent - _LEAST, int(np.int64(leading_zeros(mantissa)))
    mantissa <<= _U(shift)
    carried = _high_word(mantissa, _LOW[k])
    low = mantissa * _HIGH[k] + carried
    high = _high_word(mantissa, _HIGH[k]) + _U(low < carried)
    spare = 10 + int(np.int64(high >> _U(63)))
    kept, half = int(np.int64(high >> _U(spare))), 1 << (spare - 1)
    rest = int(np.int64(high & _U(2 * half - 1)))
    if rest == half and low == _U(0):
        if not 0 <= exponent <= _EXACT_WORD:
            return math.nan
        kept += kept & 1
    elif rest == half - 1 and low == ~_U(0):
        return math.nan
    else:
        kept += rest >= half
    return kept * float(_TWOS[_SHIFT[k] + 128 + spare - shift - _LEAST_TWO])


@inlined
def encoded(mantissa: Any, exponent: int) -> tuple[float, int]:
    """The double and the tail of mantissa·10^exponent, as `Decimals` has them; or NaN."""
    tail = 0
    while mantissa >= _U(10**SURE_DIGITS) and mantissa % _U(10) == _U(0):
        mantissa, exponent = mantissa // _U(10), exponent + 1
    if mantissa >= _U(10**SURE_DIGITS):
        tail = (exponent + TAIL_BIAS) * TAIL_BASE + int(np.int64(mantissa % _U(TAIL_BASE)))
    return _nearest(mantissa, exponent if mantissa > _U(0) else 0), tail


@inlined
def read_digits(data: Array, k: int, most: int) -> tuple[int, int]:
    """The position after 1 to `most` digits, and their value."""
    begin, value = k, 0
    while k - begin < most and _is_digit(byte_at(data, k)):
        value, k = 10 * value + byte_at(data, k) - _ZERO, k + 1
    return (k if k > begin else FAILED), value


@inlined
def _eight_digits(data: Array, k: int) -> tuple[int, Any]:
    """How many of the next 8 bytes are digits before any other, and their value.

    The bytes are worked on together in one word, so no branch depends on their number.
    """
    word = _U(0)
    for n in range(8):
        word |= _U(data[_U(k) + _U(n)]) << _U(8 * n)
    word ^= _U(_ZERO * _EACH_BYTE)
    # A byte is now below 10 just if it was a digit. Only one that was not can carry into the next.
    others = (word | (word + _U((128 - 10) * _EACH_BYTE))) & _U(128 * _EACH_BYTE)
    count = int(np.int64(trailing_zeros(others))) >> 3
    word = (word << _U(32 - 4 * count)) << _U(32 - 4 * count)
    word = (word * _U(10) + (word >> _U(8))) & _U(0x00FF00FF00FF00FF)
    word = (word * _U(100) + (word >> _U(16))) & _U(0x0000FFFF0000FFFF)
    return count, (word * _U(10_000) + (word >> _U(32))) & _U(2**32 - 1)


@inlined
def _more_digits(data: Array, k: int, mantissa: Any) -> tuple[int, Any, int]:
    """The position after any digits, the longer mantissa, and how many zeros found no room."""
    while k + 8 <= len(data) and mantissa < _U(ROOMY // 10**7):
        count, value = _eight_digits(data, k)
        k, mantissa = k + count, mantissa * _WHOLE_TENS[_U(count)] + value
        if count < 8:
            return k, mantissa, 0
    dropped = 0
    while _is_digit(byte_at(data, k)):
        byte = byte_at(data, k)
        if mantissa < _U(ROOMY):
            mantissa = mantissa * _U(10) + _U(byte - _ZERO)
        elif byte == _ZERO:
            dropped += 1
        else:
            break  # No cell ends before a digit, so the caller gives up.
        k += 1
    return k, mantissa, dropped


@inlined
def read_decimal(data: Array, k: int, commas: bool) -> tuple[int, bool, Any, int, int]:
    """The position after a decimal, whether it is negative, its mantissa, exponent and mark."""
    negative = byte_at(data, k) == _MINUS
    begin = k + (negative or byte_at(data, k) == _PLUS)
    k, mantissa, exponent = _more_digits(data, begin, _U(0))
    whole, places, mark, sign = k - begin, 0, UNMARKED, byte_at(data, k)
    if sign == _DOT or (commas and sign == _COMMA and _is_digit(byte_at(data, k + 1))):
        end, mantissa, dropped = _more_digits(data, k + 1, mantissa)
        places, k = end - k - 1, end
        exponent += dropped - places
    thousands = places == 3 and 1 <= whole <= 3 and byte_at(data, begin) != _ZERO
    if byte_at(data, k) | _LOWER_CASE == _E:
        down, thousands = byte_at(data, k + 1) == _MINUS, False
        k, power = read_digits(data, k + 1 + (down or byte_at(data, k + 1) == _PLUS), 3)
        exponent += -power if down else power
    if places:
        mark = (POINT if sign == _DOT else COMMA) + (not thousands)
    return (k if whole + places else FAILED), negative, mantissa, exponent, mark


@inlined
def _field(data: Array, k: int, size: int, limit: int) -> int:
    """The value of exactly so many digits if it is below the limit, or else `FAILED`."""
    end, value = read_digits(data, k, size)
    return value if end == k + size and value < limit else FAILED


@inlined
def read_date(data: Array, k: int, zoned: bool, spaces: bool) -> tuple[int, int, int]:
    """The position after a date such as 2026-03-02T09:00:00.5+01:00, its seconds and nanoseconds.

    With `spaces`, one may stand for the T.
    """
    if k + len("2026-03-02T09:00:00") >= len(data):
        return FAILED, 0, 0
    year, month = _field(data, k, 4, 2200), _field(data, k + 5, 2, 13)
    day, hour = _field(data, k + 8, 2, 32), _field(data, k + 11, 2, 24)
    minute, second = _field(data, k + 14, 2, 60), _field(data, k + 17, 2, 60)
    dashes = data[k + 4] == _MINUS and data[k + 7] == _MINUS
    colons = data[k + 13] == _COLON and data[k + 16] == _COLON
    parted = data[k + 10] == _T or (spaces and data[k + 10] == _SPACE)
    if min(year - 1970, month - 1, day - 1, hour, minute, second) < 0:
        return FAILED, 0, 0
    leap = year % 4 == 0 and year != 2100
    longest = _MONTHS[month] - _MONTHS[month - 1] + (leap and month == 2)
    if not (dashes and colons and parted) or day > longest:
        return FAILED, 0, 0
    days = 365 * (year - 1970) + (year - 1969) // 4 - (year > 2100)
    days += _MONTHS[month - 1] + (leap and month > 2) + day - 1
    seconds, nanoseconds, k = ((days * 24 + hour) * 60 + minute) * 60 + second, 0, k + 19
    if data[k] == _DOT:
        end, nanoseconds = read_digits(data, k + 1, 9)
        if end == FAILED:
            return FAILED, 0, 0
        nanoseconds, k = nanoseconds * int(_TENS[10 + k - end]), end
    if not zoned or data[k] == _Z:
        return k + zoned, seconds, nanoseconds
    if k + len("+01:00") >= len(data) or data[k + 3] != _COLON:
        return FAILED, 0, 0
    hour, minute = _field(data, k + 1, 2, 24), _field(data, k + 4, 2, 60)
    side = int(data[k] == _PLUS) - int(data[k] == _MINUS)
    seconds -= side * (hour * 60 + minute) * 60
    return (k + 6 if side and min(hour, minute, seconds) >= 0 else FAILED), seconds, nanoseconds
