"""DataFrames and Series in a job. They are known by their attributes, since pandas need not be installed."""

import re
from typing import Any

import numpy as np


def has_named_columns(value: Any) -> bool:
    """A DataFrame whose columns are only numbered is an array."""
    return any(not isinstance(name, int | np.integer) for name in getattr(value, "columns", ()))


def as_csv(frame: Any) -> str:
    """Return a DataFrame as text, so that the program chooses its columns by the rule that it has for files.

    The index comes too, since it may be a coordinate, or show that a row is a total.
    """
    names, rows = list(frame.columns), np.asarray(frame, dtype=object).tolist()
    if hasattr(frame, "index"):
        name = frame.index.name
        names = ["" if name is None or name in names else name, *names]
        rows = [[label, *row] for label, row in zip(frame.index, rows, strict=True)]
    return "".join(",".join(cells) + "\n" for cells in [map(plain, names), *(map(cell, row) for row in rows)])


def plain(text: Any) -> str:
    """Return text without what would divide a cell, or begin a comment or a new line."""
    return re.sub(r"[^\w .:/()\[\]-]|//", "_", str(text))


def cell(value: Any) -> str:
    if isinstance(value, complex | np.complexfloating):
        return "nan"
    try:
        return repr(float(value))
    except TypeError:
        return "nan"
    except ValueError:
        return plain(value).strip() or "nan"


def as_list(value: Any) -> Any:
    """Return the values of an array, an Index or a Series. A pair labelled x and y goes by its labels."""
    items = value.tolist()
    labels = value.keys() if hasattr(value, "keys") else ()
    if [str(label).lower() for label in labels] == ["y", "x"]:
        items.reverse()
    return items
