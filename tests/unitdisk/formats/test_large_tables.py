"""A table that is read in blocks by compiled code means what it does when read row by row."""

import math
import pickle
import random
from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import pytest

import unitdisk
from kernel import InputError, LimitError, Real
from unitdisk._kernel.model import decimals, waypoints
from unitdisk._kernel.model.decimals import Decimals
from unitdisk._kernel.model.waypoints import Waypoints
from unitdisk.formats import long_tracks
from unitdisk.formats.options import Options
from unitdisk.formats.reading import _EMPTY_PLANE
from unitdisk.formats.text import blocks, compiled_rows, document, files
from unitdisk.formats.traces import spool, table
from unitdisk.formats.traces.fitting import fitted


def hard_numbers():
    rng = random.Random(0)
    texts = ["0", "-0.0", "+.5", "5.", "007", "0e999", "1e-400", "3e-324", "1e22", "1e23", "1e-23"]
    texts += ["9007199254740993", "9007199254740995", "9007199254740993e-5", "1" + "0" * 30]
    texts += ["9" * 19, "9" * 20, "0." + "9" * 19, "18446744073709551617", "4503599627370497.5"]
    texts += ["4503599627370496.5", "1.23456789e-320", "9.007199254740993"]
    for _ in range(1500):
        digits = str(rng.randrange(10 ** rng.randint(1, 21)))
        k, power = rng.randint(0, len(digits)), rng.choice([0, 9, 30, 280])
        texts.append(f"{rng.choice('+-')}{digits[:k]}.{digits[k:]}E{rng.randint(-power, power)}")
        double = rng.uniform(1, 2) * 2.0 ** rng.choice(
            [rng.randint(-900, 900), rng.randint(50, 62)]
        )
        with localcontext(prec=800):
            middle = Decimal(double) + Decimal(math.ulp(double)) / 2
        texts.append(f"{middle:.{rng.randint(15, 18)}e}")
    return texts


def test_numbers_are_exact_and_their_doubles_nearest():
    texts = hard_numbers()
    grammar = compiled_rows.Grammar(
        44, np.array([compiled_rows.DECIMAL]), *np.zeros((2, 1), int), 1
    )
    block = compiled_rows.scan("\n".join([*texts, ""]).encode(), grammar)[0]
    column, usual = Decimals.of_texts(texts), block.keys != compiled_rows.UNUSUAL
    assert [column[k] for k in range(len(texts))] == [Real(Fraction(x)) for x in texts]
    assert column.floats.tolist() == [float(Fraction(x)) for x in texts]
    assert usual.mean() > 0.9
    assert (block.floats[0] == column.floats)[usual].all()
    assert (block.tails[0] == column.tails)[usual].all()


def test_a_double_equals_its_shortest_decimal_in_any_column():
    parts = [Decimals(np.array([0.1 + 0.2]))]
    parts += [Decimals.of_texts([f"0.3000000000000000{x}"]) for x in ("4", "5", "40001", "40002")]
    column = Decimals.joined(parts, 5)
    assert column.equal(np.array([0, 0, 1, 3]), np.array([1, 2, 2, 4])).tolist() == [1, 0, 0, 0]


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Reads bytes row by row, or as if they were large: in many blocks and chunks, onto disk."""
    path = tmp_path / "trace.csv"

    def read(data, large, **keywords):
        path.write_bytes(data)
        options = Options.of(**keywords)
        with monkeypatch.context() as patch:
            if large:
                for module, name, value in [
                    *((x, "LARGE_BYTES", 1000) for x in (files, table)),
                    *((x, "CHUNK", 7) for x in (decimals, waypoints)),
                    *((x, "FEW_ROWS", 3) for x in (long_tracks, table)),
                    (long_tracks, "_CHUNK", 5),
                    (long_tracks, "_MOST_COPIED", 0),
                    (table, "_COMPILED_BYTES", 0),
                    (blocks, "BLOCK_BYTES", 300),
                    (spool, "MEMORY_BUDGET", 0),
                ]:
                    patch.setattr(module, name, value)
            try:
                file = document.Document.open(path)
                trace = table.read_waypoints(file, options, 3 if large else 10**6)
                found, plan, _ = fitted(_EMPTY_PLANE, trace, options, adopts=True)
            except InputError as error:
                return str(error)
            read.in_columns = isinstance(plan.moves, Waypoints)
            return found.scene, tuple(pickle.loads(pickle.dumps(plan.moves))), plan.makespan

    return read


DAMAGE = [
    "",
    "nan",
    "1_0",
    "1,5",
    "1.200",
    '"7',
    '"7"x',
    "1e",
    "-",
    "1 2",
    "#N/A",
    "0",
    "1/3",
    "\xa07",
]
DAMAGE += [
    "total",
    "1e-400",
    "7\t",
    "0.1234567890123456789012",
    "2026-02-30T00:00:00Z",
    "07",
    "7;;1",
]


def random_table(rng):
    delimiter, clock = rng.choice(",;\t| "), rng.choice(["s", "s", "ms", "nanosec", "zone", "date"])
    comma, quotes = rng.random() < 0.3, rng.choice([0, 0, 0.3, 1])
    names = rng.choice([["2", "0", "1"], ["b", "été", "a#"], ["x y", "ロボ", "z"]])
    extras = [x for x in ("z", "radius", "notes", "seq", "run", "vx") if rng.random() < 0.25]
    spelling, begin = rng.choice([".2f", ".3f", ".17g", ".18e"]), rng.randrange(10**5, 7 * 10**9)
    rows = []
    for k in range(75):
        row = {"robot": names[k % 3], "time": f"{k / 8:{spelling}}"}
        if clock == "nanosec":
            row = {"robot": names[k % 3], "sec": str(begin + k), "nanosec": str(k * 7919)}
        elif clock in ("zone", "date"):
            zone = (
                timezone(timedelta(minutes=rng.choice([0, 90, -300]))) if clock == "zone" else UTC
            )
            date = datetime.fromtimestamp(begin + k * 10**6 + k % 4 / 8, zone).isoformat()
            row["time"] = date.replace("+00:00", "Z" * (clock == "zone"))
        for key in ["x", "y", *["vx", "vy"] * ("vx" in extras)]:
            row[key] = f"{rng.choice([0, 0, 0, rng.uniform(-9, 9)]):{spelling}}"
        more = {"z": "1.50", "radius": f"0.{k % 3 + 1}", "notes": "ok", "seq": str(k), "run": "a"}
        rows.append(row | {key: more[key] for key in extras if key in more})
    if "seq" not in extras:
        rows.insert(40, dict(rows[39]))
    titles = rng.sample(list(rows[0]), len(rows[0]))
    for row in rows if comma else ():
        row |= {key: cell.replace(".", ",") for key, cell in row.items() if "T" not in cell}
    if rng.random() < 0.5:
        rng.choice(rows[30:])[rng.choice(titles)] = rng.choice(DAMAGE)

    def spelt(cell):
        return f'"{cell}"' if delimiter in cell or rng.random() < quotes else cell

    gap = delimiter + rng.choice(["", "", " "])
    lines = [gap.join(titles), *(gap.join(spelt(row[key]) for key in titles) for row in rows)]
    for remark in ("", "  ", "# a remark", delimiter * 3):
        lines.insert(rng.randint(20, 70), remark)
    end = rng.choice(["\n", "\r\n", "\r"])
    text = rng.choice(["", "\ufeff"]) + end.join(lines) + rng.choice(["", end])
    options = {"time_unit": "ms"} if clock == "ms" else {}
    return text.encode(), options | ({"interpolate": "cubic"} if "vx" in extras else {})


def test_blocks_mean_what_rows_do(read):
    in_columns = 0
    for seed in range(120):
        data, options = random_table(random.Random(seed))
        expected, read.in_columns = read(data, False, **options), False
        assert read(data, True, **options) == expected, seed
        in_columns += read.in_columns
    assert in_columns > 40


def lines_of(cell, delimiter=","):
    rows = [["robot", "time", "x", "y"], *(["0", str(k), cell, str(k)] for k in range(200))]
    return "".join(delimiter.join(row) + "\n" for row in rows).encode()


def test_decimal_marks_are_judged_over_the_whole_file(read):
    data = lines_of("1.200", ";")
    assert "line 2: the point in '1.200' may mark decimals or thousands" in read(data, True)
    assert read(data + b"0;200;1.25;0\n", True)[1][0].to.x == Real("6/5")
    assert "line 202: '1,25' has a comma, but '1.200' in line 2" in read(
        data + b"0;200;1,25;0", True
    )


def test_a_late_byte_that_is_not_text(read):
    assert "line 202: the byte 0xff is not UTF-8" in read(lines_of("1") + b"\xff,1,1,1\n", True)


def test_a_file_that_changes_while_it_is_read(read, monkeypatch, tmp_path):
    def grow(*_):
        with open(tmp_path / "trace.csv", "ab") as file:
            file.write(b"0,999,1,1\n")

    monkeypatch.setattr(blocks, "progress", grow)
    assert "the file changed while it was read" in read(lines_of("1"), True)


def test_a_table_past_the_limit_is_refused_by_its_size(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "LARGE_BYTES", 1000)
    monkeypatch.setattr(document, "MAX_TABLE_BYTES", 1500)
    (tmp_path / "big.csv").write_bytes(lines_of("1"))
    with pytest.raises(LimitError, match=r"big\.csv: past the limit of 32 GB"):
        unitdisk.load(tmp_path / "big.csv", radius=1)


def test_a_number_too_small_for_a_double_is_not_zero():
    assert Decimals.of_texts(["1e-400", "-0e5"]).is_zero(slice(None)).tolist() == [False, True]
