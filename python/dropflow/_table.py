"""What `dropflow report` prints, as dictionaries of arrays."""

import json
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dropflow._program import flag, output_of

Table = dict[str, NDArray[Any]]
Row = dict[str, Any]

ROWS_AT_A_TIME = 10_000


def report(path: Path, **flags: object) -> Table:
    """Return the report that the flags choose. It is {} if it has no rows."""
    arguments = [argument for name, value in flags.items() for argument in flag(name, value)]
    with output_of(["report", "--json", *arguments, "--", str(path)]) as lines:
        names = json.loads(lines.readline() or "[]")
        parts: list[list[NDArray[Any]]] = [[] for _ in names]
        while rows := json.loads("[" + ",".join(islice(lines, ROWS_AT_A_TIME)) + "]"):
            for column, cells in zip(parts, zip(*rows, strict=True), strict=True):
                column.append(as_array(cells))
    return {name: joined(column) for name, column in zip(names, parts, strict=True)}


def as_array(cells: Sequence[Any]) -> NDArray[Any]:
    """An empty cell is NaN among numbers, and "" among text."""
    array = np.array(cells)
    if array.dtype != object:
        return array
    blank = "" if any(isinstance(cell, str) for cell in cells) else np.nan
    return np.array([blank if cell is None else cell for cell in cells])


def joined(parts: list[NDArray[Any]]) -> NDArray[Any]:
    if any(part.dtype.kind == "U" for part in parts):  # a part with only empty cells was taken for numbers
        parts = [part if part.dtype.kind == "U" else np.full(len(part), "") for part in parts]
    return np.concatenate(parts)


def by_column(rows: Iterable[Mapping[str, Any]]) -> Table:
    """Join rows. One that lacks a column gets NaN there, or empty text."""
    rows = list(rows)
    blanks = {name: "" if isinstance(value, str) else np.nan for row in rows for name, value in row.items()}
    return {name: np.array([row.get(name, blank) for row in rows]) for name, blank in blanks.items()}


def where(table: Table, chosen: NDArray[Any] | slice) -> Table:
    return {name: values[chosen] for name, values in table.items()}


def only_row(table: Table) -> Row:
    return {name: values[0] for name, values in table.items()}
