"""The report's rows of one snapshot, made without the program.

_columns.json says where a snapshot has each column. `go generate ./internal/output/pythoncolumns` writes
it from the program's own definition.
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
from dropflow._table import Row, Table

Source = dict[str, Any]


@cache
def definitions() -> Any:
    return json.loads(files("dropflow").joinpath("_columns.json").read_bytes())


def system_row(path: Path) -> Row:
    """Return a snapshot's row of `dropflow report`."""
    check_seal(path, whole=False)
    with open_snapshot(path) as file:
        system, ending = (read_table(file, name, 1) for name in ("system", "ending"))
        count = len(file["solids/force"])
        solids = read_table(file, "solids", count)
    row = {name: values[0] for name, values in system.items()}
    for k in range(count):
        row |= {name.format(solid=k): values[k] for name, values in solids.items()}
    return row | {name: values[0] for name, values in ending.items()}


def drop_rows(path: Path) -> Table:
    """Return a snapshot's rows of `dropflow report --drops`."""
    check_seal(path, whole=True)
    with open_snapshot(path) as file:
        count = int(file.attrs["drop_count"])
        instant = {name: np.full(count, file.attrs[name]) for name in ("time", "step")}
        return instant | read_table(file, "drops", count)


def read_table(file: h5py.File, name: str, rows: int) -> Table:
    table: Table = {}
    for source in sources(file, name):
        values = read_source(file, source, rows).reshape(rows, len(source["columns"]))
        table |= dict(zip(source["columns"], values.T, strict=True))
    return table


def sources(file: h5py.File, table: str) -> Iterator[Source]:
    """Yield, for each part of a table, the sources of the first layout that fits the snapshot."""
    for part in definitions()[table]:
        for layout in part:
            if "when" not in layout or any(stored(file, path) is not None for path in layout["when"]):
                yield from layout["sources"]
                break


def stored(file: h5py.File, path: str) -> Any:
    """Return the attribute at a path, or the dataset without reading it, or None."""
    group, _, name = path.rpartition("/")
    attribute = (file[group] if group else file).attrs.get(name)
    return file.get(path) if attribute is None else attribute


def read_source(file: h5py.File, source: Source, rows: int) -> NDArray[Any]:
    values = stored(file, source["path"])
    if source["kind"] == "text":
        return np.array([text(values)])
    values = stand_in(file, source, rows) if values is None else np.asarray(values)
    match source["kind"]:
        case "real":
            return np.asarray(values, np.float64)
        case "count":
            return np.asarray(values, np.int64)
        case "lengths":
            return np.diff(values)
        case "group":  # -1, for no group, picks the last name
            return np.asarray(np.array([*text(file.attrs.get("groups")).split("\n"), ""])[values])
        case "difference":
            first, second = values.ravel()[source["components"]]
            return np.array(first - second)
    raise ValueError(f"_columns.json has the unknown kind {source['kind']}")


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
