"""Tables in binary files: Parquet, and NumPy's `.npz`."""

from __future__ import annotations

import zipfile
import zlib
from contextlib import suppress
from dataclasses import replace

from unitdisk._kernel import InputError, LimitError

from ..kinds import PlanFormat
from ..options import Options
from ..text.document import Document
from ..text.places import at
from ..tracks import Trace
from .arrays import trace_of
from .frames import frame_of_arrow, import_arrow, trace_of_frame
from .table import TABLE_OPTIONS

_MAX_ROWS, _MAX_UNPACKED = 10**8, 2**32


def _read_parquet(document: Document, options: Options) -> Trace:
    arrow = import_arrow("a Parquet file")
    from pyarrow.parquet import ParquetFile

    try:
        with open(document.name, "rb") as stream:
            if (file := ParquetFile(stream)).metadata.num_rows > _MAX_ROWS:
                raise LimitError(f"past the limit of {_MAX_ROWS:,} rows")
            frame = frame_of_arrow(file.read())
    except InputError:
        raise
    except (arrow.ArrowException, OSError, ValueError) as error:
        raise InputError(f"this Parquet file is damaged: {error}") from None
    return trace_of_frame(frame, options, document.note)


def _is_npz(document: Document) -> bool:
    with suppress(zipfile.BadZipFile, OSError):
        if document.container == "zip":
            with zipfile.ZipFile(document.name) as archive:
                return any(name.endswith(".npy") for name in archive.namelist())
    return False


def _read_npz(document: Document, options: Options) -> Trace:
    import numpy as np

    arrays = {}
    with np.load(document.name, allow_pickle=False) as archive:
        if sum(member.file_size for member in archive.zip.infolist()) > _MAX_UNPACKED:
            raise LimitError("past the limit of 4 GB of arrays")
        for key in archive.files:
            with at(key):
                try:
                    arrays[key] = np.asarray(archive[key])
                except (ValueError, OSError, EOFError, zipfile.BadZipFile, zlib.error) as error:
                    cause = "it holds Python objects, which are never unpickled; save text as str"
                    raise InputError(cause if "pickle" in str(error) else str(error)) from None
    waypoints = next(iter(arrays.values())) if len(arrays) == 1 else arrays
    return replace(trace_of(waypoints, None, options, document.note), in_memory=False)


PARQUET = PlanFormat(
    "a Parquet table",
    "logs.md#other-sources",
    lambda document: document.container == "parquet",
    _read_parquet,
    takes=TABLE_OPTIONS,
    binary=True,
)
NPZ = PlanFormat(
    "a NumPy .npz file",
    "logs.md#other-sources",
    _is_npz,
    _read_npz,
    takes=TABLE_OPTIONS,
    binary=True,
)
