"""The report's rows of one snapshot, made without the program.

A snapshot's attribute `columns` says where it has each column. _columns.json says it for the released
snapshots that lack the attribute, and so never changes.
"""

import json
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from dropflow._file import check_seal, open_snapshot
from dropflow._table import Row, Table, only_row

Source = dict[str, Any]


@cache
def unlisted_columns() -> Any:
    return json.loads(files("dropflow").joinpath("_columns.json").read_bytes())


def system_row(path: Path) -> Row:
    """Return a snapshot's row of `dropflow report`."""
    check_seal(path, whole=False)
    with open_snapshot(path) as file:
        row = only_row(read_table(file, "system", 1))
        count = len(file["solids/force"])
        solids = read_table(file, "solids", count)
        reason = text(file.attrs.get("stop_reason"))
    row["normal_stress_difference"] = row["drop_stress_xx"] - row["drop_stress_yy"]
    for k in range(count):
        row |= {name.format(solid=k): values[k] for name, values in solids.items()}
    return row | {"stop_reason": reason}


def drop_rows(path: Path) -> Table:
    """Return a snapshot's rows of `dropflow report --drops`."""
    check_seal(path, whole=True)
    with open_snapshot(path) as file:
        count = int(file.attrs["drop_count"])
        table = {name: np.full(count, file.attrs[name]) for name in ("time", "step")}
        table |= read_table(file, "drops", count)
        if "group" in table:  # -1, for no group, picks the last name
            table["group"] = np.array([*text(file.attrs.get("groups")).split("\n"), ""])[table["group"]]
        return table | {"points": np.diff(file["drops/offsets"])}


def read_table(file: h5py.File, name: str, rows: int) -> Table:
    table: Table = {}
    for source in sources(file, name):
        values = stored(file, source["path"])
        values = stand_in(file, source, rows) if values is None else np.asarray(values)
        table |= dict(zip(source["columns"], values.reshape(rows, len(source["columns"])).T, strict=True))
    return table


def sources(file: h5py.File, table: str) -> Iterator[Source]:
    """Yield the attributes and datasets of a table, each with its columns."""
    if "columns" in file.attrs:
        yield from json.loads(file.attrs["columns"])[table]
        return
    # Each part of the table takes the first of its layouts that fits the snapshot.
    for part in unlisted_columns()[table]:
        for layout in part:
            if "when" not in layout or any(stored(file, path) is not None for path in layout["when"]):
                yield from layout["sources"]
                break


def stored(file: h5py.File, path: str) -> Any:
    """Return the attribute at a path, or the dataset without reading it, or None."""
    group, _, name = path.rpartition("/")
    attribute = (file[group] if group else file).attrs.get(name)
    return file.get(path) if attribute is None else attribute


def stand_in(file: h5py.File, source: Source, rows: int) -> NDArray[Any]:
    """Return the values of what a snapshot is too old to have."""
    match source.get("absent"):
        case "zero":
            return np.zeros((rows, len(source["columns"])))
        case "row":
            return np.arange(rows)
    raise KeyError(f"the snapshot of step {file.attrs['step']} has no {source['path']}")


def text(value: bytes | str | None) -> str:
    return value.decode() if isinstance(value, bytes) else value or ""
