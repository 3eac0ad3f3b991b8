"""A column of exact decimals, in 8 or 12 bytes each."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ..numbers.real import Real
from ..runtime.arrays import Array
from .storage import CHUNK, IN_MEMORY, Storage

# No two decimals of this many digits round to the same normal double.
SURE_DIGITS = 15
# A mantissa below this has room for another digit in 64 bits.
ROOMY = 10**18
# A tail is (exponent + TAIL_BIAS) * TAIL_BASE + mantissa % TAIL_BASE.
TAIL_BASE, TAIL_BIAS = 2**16, 512
_SMALLEST = 1e-300


@dataclass(frozen=True, eq=False)
class Decimals:
    """Exact decimals, as their nearest doubles and the `tails` that say what those leave open.

    Rounding keeps order, so doubles that differ settle a comparison. A tail is one of these:

    - 0, as when there are no tails: the number is the shortest decimal of its double.
    - Positive: the number is ±m·10^e, where m has 16 to 19 digits and does not end in 0. The tail
      holds e and the low 16 bits of m. The double is normal, so it gives m to within
      10^19·2^-53 < 2^11, and those bits settle the rest.
    - Negative: the number is spelt out in `texts[~tail]`.

    >>> column = Decimals.of_texts(["0.1", "0.10000000000000001", "1e-400"])
    >>> column[1] - column[0] == Real("1e-17"), column.texts
    (True, ['1e-400'])
    """

    floats: Array
    tails: Array | None = None
    texts: Sequence[str] = ()
    storage: Storage = IN_MEMORY

    @staticmethod
    def of_texts(cells: Sequence[str] | Array, floats: Array | None = None) -> Decimals:
        """From decimals as strings or bytes, and their nearest doubles if those are at hand."""
        text = np.asarray(cells, dtype=bytes)
        floats = text.astype(float) if floats is None else floats
        tiny = abs(floats) < _SMALLEST
        rows = np.flatnonzero(tiny | (np.strings.str_len(text) > SURE_DIGITS))
        mantissa, cut = _mantissas(text[rows])
        odd = cut | (tiny[rows] & (mantissa > 0)) | ~np.isfinite(floats[rows])
        long = ~odd & (mantissa >= 10**SURE_DIGITS)
        if not (odd.any() or long.any()):
            return Decimals(floats)
        tails, mantissa = np.zeros(len(floats), np.int32), mantissa[long]
        # The two logarithms differ by a whole number, and each errs by far less than a half.
        exponent = np.rint(np.log10(abs(floats[rows[long]])) - np.log10(mantissa))
        tails[rows[long]] = (exponent + TAIL_BIAS) * TAIL_BASE + mantissa % TAIL_BASE
        tails[rows[odd]] = ~np.arange(odd.sum())
        return Decimals(floats, tails, [cell.decode().strip() for cell in text[rows[odd]]])

    @staticmethod
    def joined(parts: Iterable[Decimals], count: int, storage: Storage = IN_MEMORY) -> Decimals:
        """The parts, which have `count` rows in all, one after another."""
        floats, tails, texts, end = storage.zeros(count, float), None, list[str](), 0
        for part in parts:
            begin, end = end, end + len(part)
            floats[begin:end] = part.floats
            if part.tails is not None:
                tails = storage.zeros(count, np.int32) if tails is None else tails
                tails[begin:end] = part.tails_among(texts)
            storage.release()
            part.storage.release()
        return Decimals(floats[:end], None if tails is None else tails[:end], texts, storage)

    def tails_among(self, texts: list[str]) -> Array:
        """The tails for use in another column. The texts that they need are added to its own."""
        tails = np.zeros(len(self), np.int32) if self.tails is None else self.tails.copy()
        odd = np.flatnonzero(tails < 0)
        needed = [self.texts[~tail] for tail in tails[odd].tolist()]
        tails[odd] = ~np.arange(len(texts), len(texts) + len(odd))
        texts += needed
        return tails

    def __len__(self) -> int:
        return len(self.floats)

    def __getitem__(self, row: int) -> Real:
        self.storage.count_read()
        double, tail = float(self.floats[row]), 0 if self.tails is None else int(self.tails[row])
        if tail <= 0:
            return Real(self.texts[~tail] if tail else double)
        exponent, half = tail // TAIL_BASE - TAIL_BIAS, TAIL_BASE // 2
        near = int(Fraction(abs(double)) / Fraction(10) ** exponent)
        mantissa = near + (tail - near + half) % TAIL_BASE - half
        return Real(f"{'-' * (double < 0)}{mantissa}e{exponent}")

    def take(self, rows: Array | slice) -> Decimals:
        tails = None if self.tails is None else self.tails[rows]
        return Decimals(self.floats[rows], tails, self.texts, self.storage)

    def short(self, rows: Any) -> Array:
        """Where the number is known to be the shortest decimal of its double."""
        if self.tails is None:
            return np.ones(len(self.floats[rows]), dtype=bool)
        found: Array = self.tails[rows] == 0
        return found

    def is_short(self) -> bool:
        """Whether every number is `short`."""
        for begin in range(0, 0 if self.tails is None else len(self), CHUNK):
            short = self.short(slice(begin, begin + CHUNK)).all()
            self.storage.release()
            if not short:
                return False
        return True

    def is_zero(self, rows: Array | slice) -> Array:
        found: Array = (self.floats[rows] == 0) & self.short(rows)
        return found

    def equal(self, i: Array | slice, j: Array | slice) -> Array:
        same: Array = self.floats[i] == self.floats[j]
        if self.tails is not None:
            a, b = self.tails[i], self.tails[j]
            unsure = np.flatnonzero(same & (a != b))
            # A number has only one positive tail.
            same[unsure] = False
            left, right = self.take(i), self.take(j)
            for k in unsure[(a[unsure] <= 0) | (b[unsure] <= 0)].tolist():
                same[k] = left[k] == right[k]
        return same

    def distinct(self) -> tuple[Array, Array]:
        """Some rows that hold every value, few twice; and for each row, which of them equals it."""
        order = np.argsort(self.floats, kind="stable")
        new = np.concatenate([[True], ~self.equal(order[:-1], order[1:])])[: len(order)]
        which = np.empty(len(order), dtype=int)
        which[order] = np.cumsum(new) - 1
        return order[new], which


def _mantissas(text: Array) -> tuple[Array, Array]:
    """Each decimal's first 19 significant digits, less final zeros; and whether it has others."""
    mantissa = np.zeros(len(text), np.uint64)
    cut, ended = np.zeros((2, len(text)), bool)
    for letters in text.view(np.uint8).reshape(len(text), text.itemsize).T.copy():
        ended |= (letters | 32) == ord("e")
        digits = letters - np.uint8(ord("0"))
        counts, fits = (digits < 10) & ~ended, mantissa < ROOMY
        cut |= counts & ~fits & (digits > 0)
        mantissa = np.where(counts & fits, mantissa * 10 + digits, mantissa)
    rows = np.flatnonzero(mantissa)
    while len(rows := rows[mantissa[rows] % 10 == 0]):
        mantissa[rows] //= 10
    return mantissa, cut
