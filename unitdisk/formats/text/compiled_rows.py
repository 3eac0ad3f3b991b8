"""Cuts a block of a large table into rows and numbers, in compiled code.

It reads a row only if it is sure to read it as `table.py` would. Any other is marked `UNUSUAL`.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.compiled import borrowed, compiled, inlined

from .compiled_numbers import FAILED, MARKS, byte_at, encoded, read_date, read_decimal, read_digits

# What a cell holds. The KEY cells of a row, such as its robot's name, recur in many rows.
IGNORED, EMPTY, KEY, DECIMAL, COUNT, SECONDS, NANOSECONDS, DATE, ZONED_DATE = range(9)
UNUSUAL = -1

_TAB, _LF, _CR, _SPACE, _QUOTE, _HASH, _COMMA = b'\t\n\r "#,'
_LONGEST_LINE = 50_000


class Grammar(NamedTuple):
    """Each cell's kind, the column that takes its number, and a power of ten to scale that by.

    A row needs the first `least` cells. A time made of seconds and nanoseconds goes to column 0.
    """

    delimiter: int
    kinds: Array
    columns: Array
    scales: Array
    least: int


class Block(NamedTuple):
    """The rows of a block, which are its lines that are not empty.

    `floats` and `tails` are [column, row]. A row starts at the byte `begins[row]` of the line
    `lines[row]`, counted from 0. `keys[row]` numbers its key cells among the distinct ones, each
    first seen in the row `key_rows[key]`. `mark_rows[mark]` has the first number so marked, or -1.
    """

    floats: Array
    tails: Array
    begins: Array
    lines: Array
    keys: Array
    key_rows: Array
    mark_rows: Array


class _Keys(NamedTuple):
    """A hash table. Key k is `text[edges[k] : edges[k + 1]]`, and each slot holds a k + 1 or 0."""

    text: Array
    edges: Array
    slots: Array


def scan(data: bytes, grammar: Grammar) -> tuple[Block, list[bytes], int]:
    """The rows of whole lines, the text of each distinct key, and the number of lines."""
    array = np.frombuffer(data, np.uint8)
    most, width = _count_line_ends(array), int(grammar.columns.max()) + 1
    numbers = (np.empty((width, most), kind) for kind in (float, np.int32))
    block = Block(*numbers, *np.empty((4, most), np.int32), np.full(MARKS, -1))  # type: ignore[call-arg]
    slots = np.zeros(2 << most.bit_length(), np.int32)
    table = _Keys(np.empty(len(data) + most, np.uint8), np.zeros(most + 1, np.int32), slots)
    rows, keys, lines = _scan(array, grammar, block, table)
    found = Block(*(x[..., :rows] for x in block[:5]), block.key_rows[:keys], block.mark_rows)  # type: ignore[call-arg]
    return found, table.text[: table.edges[keys]].tobytes().split(b"\n")[:-1], lines


@compiled
def _count_line_ends(data: Array) -> int:
    count = 0
    for k in range(len(data)):
        count += (data[k] == _LF) | (data[k] == _CR)
    return count


@compiled
def _scan(data: Array, grammar: Grammar, block: Block, table: _Keys) -> tuple[int, int, int]:
    """Fills the block, and returns the numbers of rows, keys and lines."""
    data, grammar, block, table = borrowed((data, grammar, block, table))
    k = row = keys = line = 0
    while k < len(data):
        if not _ends_line(byte_at(data, k)):
            block.begins[row], block.lines[row] = k, line
            end, key_end, marks = _read_row(data, k, grammar, block, row, table, table.edges[keys])
            if end == FAILED or end - k > _LONGEST_LINE:
                block.keys[row] = UNUSUAL
                while not _ends_line(byte_at(data, k)):
                    k += 1
            else:
                k, key = end, _intern(table, keys, key_end)
                block.keys[row] = key
                if key == keys:
                    block.key_rows[key], keys = row, keys + 1
                for mark in range(1, MARKS):
                    if block.mark_rows[mark] < 0 and marks >> mark & 1:
                        block.mark_rows[mark] = row
            row += 1
        k += 1 + (byte_at(data, k) == _CR and byte_at(data, k + 1) == _LF)
        line += 1
    return row, keys, line


@inlined
def _read_row(
    data: Array, k: int, grammar: Grammar, block: Block, row: int, table: _Keys, key_end: int
) -> tuple[int, int, int]:
    """Stores a row's numbers and appends its key. Returns the ends of both, and a bit per mark."""
    delimiter, spaced = grammar.delimiter, grammar.delimiter == _SPACE
    cell, marks, seconds, nanoseconds = 0, 0, -1, 0
    while True:
        k = _after_blanks(data, k, spaced)
        kind = grammar.kinds[cell] if cell < len(grammar.kinds) else EMPTY
        quoted = byte_at(data, k) == _QUOTE
        k = begin = k + quoted
        if kind in (DECIMAL, COUNT):
            commas = kind == DECIMAL and (quoted or delimiter != _COMMA)
            k, negative, mantissa, exponent, mark = read_decimal(data, k, commas)
            double, tail = encoded(mantissa, exponent + grammar.scales[cell])
            k = FAILED if math.isnan(double) else k
            block.floats[grammar.columns[cell], row] = -double if negative else double
            block.tails[grammar.columns[cell], row] = tail
            marks |= (kind == DECIMAL) << mark
        elif kind == SECONDS:
            k, seconds = read_digits(data, k, 10)
        elif kind == NANOSECONDS:
            k, nanoseconds = read_digits(data, k, 9)
        elif kind in (DATE, ZONED_DATE):
            k, seconds, nanoseconds = read_date(data, k, kind == ZONED_DATE, not spaced)
        elif kind != EMPTY:
            k = _after_text(data, k, _QUOTE if quoted else delimiter, spaced, cell == 0)
        if k == FAILED or (quoted and byte_at(data, k) != _QUOTE) or (spaced and k == begin):
            return FAILED, 0, 0
        if kind == KEY:
            for n in range(begin, k):
                table.text[key_end + n - begin] = data[n]
            table.text[key_end + k - begin] = _TAB
            key_end += k - begin + 1
        cell, end = cell + 1, k + quoted
        k = _after_blanks(data, end, spaced)
        if _ends_line(byte_at(data, k)):
            break
        if (k == end) if spaced else (byte_at(data, k) != delimiter):
            return FAILED, 0, 0
        k += not spaced
    if seconds >= 0:
        double, tail = encoded(np.uint64(seconds) * np.uint64(10**9) + np.uint64(nanoseconds), -9)
        block.floats[0, row], block.tails[0, row] = double, tail
        k = FAILED if math.isnan(double) else k
    table.text[key_end] = _LF
    return (k if cell >= grammar.least else FAILED), key_end + 1, marks


@inlined
def _ends_line(byte: int) -> bool:
    return (byte == _LF) | (byte == _CR)


@inlined
def _after_blanks(data: Array, k: int, tabs: bool) -> int:
    while byte_at(data, k) == _SPACE or (tabs and byte_at(data, k) == _TAB):
        k += 1
    return k


@inlined
def _after_text(data: Array, k: int, stop: int, spaced: bool, first: bool) -> int:
    """Gives up on control characters, on what may be a comment, and on what may be a wide space."""
    while True:
        byte = byte_at(data, k)
        if byte == stop or _ends_line(byte) or (byte == _TAB and stop == _SPACE):
            return k
        wide = spaced and (byte == 0xC2 or 0xE1 <= byte <= 0xE3)
        if byte < _SPACE or wide or (first and byte == _HASH):
            return FAILED
        k += 1


@inlined
def _intern(table: _Keys, count: int, end: int) -> int:
    """The number of the key that was appended after `count` others. A new one is kept."""
    begin, code = table.edges[count], 0
    for k in range(begin, end):
        code = (code ^ byte_at(table.text, k)) * 0x01000193 & 0xFFFFFFFF
    while True:
        slot = code & (len(table.slots) - 1)
        key = int(table.slots[slot]) - 1
        if key < 0:
            table.slots[slot], table.edges[count + 1] = count + 1, end
            return count
        k, offset = begin, table.edges[key] - begin
        while k < end and byte_at(table.text, k) == byte_at(table.text, k + offset):
            k += 1
        if k == end:
            return key
        code += 1


@compiled
def next_places(groups: Array, free: Array) -> Array:
    """Gives each row the next `free` place of its group, as a counting sort does."""
    places = np.empty(len(groups), np.int64)
    for row in range(len(groups)):
        places[row] = free[groups[row]]
        free[groups[row]] += 1
    return places
