"""The means of `dropflow report --after`, for a machine that does not have the program."""

import json
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from dropflow._curve import Array
from dropflow._file import check_seal, open_snapshot
from dropflow._steps import with_steps
from dropflow._table import Row, Table, only_row, where

PRESSURE_GRADIENT = 2  # as /restart/drive_kind
SPIN_AND_SLIDE = np.s_[:, 3:5]  # in /restart/solid_parameters


def means_after(series: Table, snapshots: Sequence[Path], after: float) -> Row:
    """Return the last row with each quantity replaced by its mean over all steps from a time on."""
    if np.isnan(after):
        raise ValueError("after must be a time")
    history = with_steps(series, snapshots)
    row = only_row(where(series, np.s_[-1:])) | only_row(where(history, np.s_[-1:]))
    if row["time"] < after and row["stop_reason"] != "steady":
        raise ValueError(f"the run ends at t = {row['time']:g}, so it has no mean after {after:g}")
    if row["time"] <= max(after, history["time"][0]):
        return row
    for name, values in series.items():
        if values.dtype.kind == "f" and name != "time":
            table = history if name in history else series
            row[name] = mean(table["time"], table[name], after)
    table = history if "relative_viscosity" in history else series
    return row | {"relative_viscosity": mean_viscosity(row, table, snapshots[-1], after)}


def mean(time: Array, values: Array, after: float) -> float:
    """Return the mean of the lines between samples, or NaN if they end too soon."""
    start = max(after, time[0])
    if time[-1] <= start:
        return values[-1] if time[-1] == start else np.nan
    knots = np.concatenate([[start], time[time > start]])
    change = np.interp(knots, time, values) - values[-1]  # which keeps the mean of a constant exact
    return float(values[-1] + np.diff(knots) @ (change[:-1] + change[1:]) / (2 * (time[-1] - start)))


def mean_viscosity(means: Row, table: Table, snapshot: Path, after: float) -> float:
    """Return that of the plain fluid which does the same work, if the drive is steady."""
    check_seal(snapshot, whole=True)
    with open_snapshot(snapshot) as file:
        restart = file["restart"]
        varies = "definitions" in restart and json.loads(restart["definitions"][()].tobytes())["Signals"]
        solids_move = restart["solid_parameters"][()][SPIN_AND_SLIDE].any()
        force_is_given = restart.attrs["drive_kind"] == PRESSURE_GRADIENT and not solids_move
    if varies:
        warnings.warn(
            f"{snapshot.parent}: the job depends on time, so without the dropflow program "
            "relative_viscosity has no mean, and a jump counts as a slope over one step",
            stacklevel=2,
        )
        return np.nan
    if "shear_rate" in means:
        return float(means["shear_stress"] / means["shear_rate"]) if means["shear_rate"] else 0.0
    if force_is_given and table["relative_viscosity"].all():
        return 1 / mean(table["time"], 1 / table["relative_viscosity"], after)
    return float(means["relative_viscosity"])
