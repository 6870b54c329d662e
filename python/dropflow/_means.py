"""The means of `dropflow report --after`, for a machine that does not have the program."""

import csv
import json
import warnings
from pathlib import Path

import numpy as np

from dropflow._curve import Array
from dropflow._file import check_seal, open_snapshot
from dropflow._table import Row, Table, only_row, where

PRESSURE_GRADIENT = 2  # as /restart/drive_kind
SPIN_AND_SLIDE = np.s_[:, 3:5]  # in /restart/solid_parameters


def means_after(series: Table, last_snapshot: Path, after: float) -> Row:
    """Return the last row with each quantity replaced by its mean over all steps from a time on."""
    if np.isnan(after):
        raise ValueError("after must be a time")
    history = with_steps(series, last_snapshot.parent / "steps.csv")
    row = only_row(where(series, np.s_[-1:])) | only_row(where(history, np.s_[-1:]))
    if row["time"] < after and row["stop_reason"] != "steady":
        raise ValueError(f"the run ends at t = {row['time']:g}, so it has no mean after {after:g}")
    if row["time"] <= max(after, history["time"][0]):
        return row
    for name, values in series.items():
        if values.dtype.kind == "f" and name != "time":
            table = history if name in history else series
            row[name] = mean(table["time"], table[name], after)
    return row | {"relative_viscosity": mean_viscosity(row, history, last_snapshot, after)}


def mean(time: Array, values: Array, after: float) -> float:
    """Return the mean of the lines between samples, or NaN if they end too soon."""
    start = max(after, time[0])
    if time[-1] <= start:
        return values[-1] if time[-1] == start else np.nan
    knots = np.concatenate([[start], time[time > start]])
    change = np.interp(knots, time, values) - values[-1]  # which keeps the mean of a constant exact
    return float(values[-1] + np.diff(knots) @ (change[:-1] + change[1:]) / (2 * (time[-1] - start)))


def mean_viscosity(means: Row, history: Table, snapshot: Path, after: float) -> float:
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
    if force_is_given and history["relative_viscosity"].all():
        return 1 / mean(history["time"], 1 / history["relative_viscosity"], after)
    return float(means["relative_viscosity"])


def with_steps(series: Table, path: Path) -> Table:
    """Return the columns that the table of steps has, with the snapshots' rows for the steps it lacks."""
    if not path.exists():
        return series
    try:
        steps = read_steps(path, series)
    except (KeyError, ValueError) as error:
        warnings.warn(f"{path} cannot be used ({error}); going by the snapshots alone", stacklevel=2)
        return series
    others = where(series, ~np.isin(series["step"], steps["step"]))
    joined = {name: np.concatenate([values, others[name]]) for name, values in steps.items()}
    return where(joined, np.argsort(joined["step"]))


def read_steps(path: Path, series: Table) -> Table:
    lines = path.read_text(encoding="utf-8-sig").split("\n")[:-1]  # the run may be adding the last
    names, *rows = csv.reader(lines)
    steps: Table = {}
    for name, *cells in zip(names, *rows, strict=True):
        if name in series and series[name].dtype.kind == "U":
            steps[name] = np.array(cells, str)
        elif name in series and all(cells):  # a column with an empty cell is left to the snapshots
            steps[name] = np.array(cells, np.float64).astype(series[name].dtype)
    by_time, by_step = (np.sign(steps[name] - series[name][-1]) for name in ("time", "step"))
    if np.any(by_time != by_step) or np.any(np.diff(steps["time"]) <= 0):
        raise ValueError("it is another run's, or was edited")
    return steps
