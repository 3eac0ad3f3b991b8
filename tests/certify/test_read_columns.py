"""The quick reader of long tables takes plain rows only. A verdict rests on what it reads."""

import pytest

from unitdisk.formats.text.columns import read_columns


def read(text, delimiter, columns=("name", "x")):
    return read_columns(text, 1, delimiter, dict(enumerate(columns)), len(columns), ["name"])


@pytest.mark.parametrize(
    ("text", "delimiter"),
    [
        ('"a",1', ","),
        ("#a,1", ","),
        ("a\0,1", ","),
        ("a§1", "§"),
        ("a", ","),
        ("a" * 201 + ",1", ","),
        ("a 1\nb\f2", " "),
        ("a 1\n  \nb 2", " "),
    ],
    ids=["quote", "comment", "null", "delimiter", "short", "long", "form feed", "spaces"],
)
def test_rows_that_are_not_plain(text, delimiter):
    assert read(text, delimiter) is None


@pytest.mark.parametrize(
    ("text", "delimiter", "names"),
    [("a\t1\n\nb 2", " ", [b"a", b"b"]), ("a,1\n\n,2", ",", [b"a", b""])],
)
def test_plain_rows_keep_their_lines(text, delimiter, names):
    found, lines = read(text, delimiter)
    assert (found["name"].tolist(), list(found["x"].floats), list(lines)) == (names, [1, 2], [1, 3])


def test_one_column():
    assert list(read("1\n2", ",", ["x"])[0]["x"].floats) == [1, 2]
