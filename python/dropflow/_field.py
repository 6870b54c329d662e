"""The flow at any points, from `dropflow field`."""

import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from dropflow._program import flag, output_of
from dropflow._table import Table

COLUMNS = "x", "y", "u", "v", "pressure", "vorticity", "drop", "solid"
NUMBERS_OF_BODIES = "drop", "solid", "particle"


def field_at(snapshot: Path, x: ArrayLike, y: ArrayLike, threads: int | None) -> Table:
    points = np.stack(np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(y, dtype=float)), axis=-1)
    shape = points.shape[:-1]
    if not np.isfinite(points).all():
        raise ValueError("x and y must be finite")
    if points.size == 0:
        return {name: np.empty(shape) for name in COLUMNS}
    with tempfile.TemporaryDirectory() as scratch:
        probes = Path(scratch, "points.csv")
        np.savetxt(probes, points.reshape(-1, 2), fmt="%.17g", delimiter=",", header="x,y", comments="")
        arguments = ["field", *flag("at", probes), *flag("threads", threads), "--", str(snapshot)]
        with output_of(arguments) as lines:
            names = lines.readline().strip().split(",")
            filled = (line.replace(",,", ",nan,").replace(",,", ",nan,") for line in lines)
            columns = np.loadtxt(filled, delimiter=",", ndmin=2).T
    return {
        name: values.reshape(shape).astype(int if name in NUMBERS_OF_BODIES else float)
        for name, values in zip(names, columns, strict=True)
    }
