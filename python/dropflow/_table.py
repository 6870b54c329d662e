"""The columns of `dropflow report`, as dictionaries of arrays."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dropflow._frame import Frame

Table = dict[str, NDArray[Any]]

SUFFIXES = {0: [""], 1: ["_x", "_y"], 2: ["_xx", "_xy", "_yx", "_yy"]}
# The program's list is in internal/output/quantity, and tests/test_run.py holds the two together.
SYSTEM = (
    "time step flow_rate mean_velocity pressure_gradient relative_viscosity drop_stress mean_deformation "
    "max_deformation mean_drop_velocity area_fraction capillary min_gap area_drift mass_drift drop_count "
    "drop_points solid_points step_size velocity_solves gmres_iterations rejected_steps area_correction"
)


def components(name: str, value: Any) -> dict[str, Any]:
    return {name + suffix: v for suffix, v in zip(SUFFIXES[np.ndim(value)], np.ravel(value), strict=True)}


def system_row(frame: Frame) -> dict[str, Any]:
    row: dict[str, Any] = {}
    for name in SYSTEM.split():
        if name in frame.attrs:
            row |= components(name, frame.attrs[name])
    for k, (force, torque) in enumerate(zip(frame.attrs["force"], frame.attrs["torque"], strict=True)):
        row |= components(f"force_{k}", force) | {f"torque_{k}": torque}
        row |= components(f"contact_force_{k}", frame.attrs["contact_force"][k])
    return row | {"stop_reason": frame.attrs.get("stop_reason", "")}


def drop_rows(frame: Frame) -> Table:
    points = np.diff(frame["drops/offsets"])
    n = len(points)
    ids = frame["drops/id"] if "drops/id" in frame else np.arange(n)
    table: Table = {"time": np.full(n, frame.time), "step": np.full(n, frame.step), "drop": ids}
    for name in "centroid", "centroid_velocity":
        table[f"{name}_x"], table[f"{name}_y"] = frame[f"drops/{name}"].T
    for name in "deformation", "inclination", "area", "perimeter":
        table[name] = frame[f"drops/{name}"]
    if "drops/concentration" in frame:
        table["surfactant_mass"] = frame["drops/surfactant_mass"]
        table["concentration_min"], table["concentration_max"] = frame["drops/concentration_range"].T
    table["viscosity_ratio"] = frame["drops/viscosity_ratio"]
    if "drops/group" in frame:
        for name in "tension", "surface_viscosity":
            table[name] = frame[f"drops/{name}"]
        table["group"] = np.array([*frame.groups, ""])[frame["drops/group"]]
    return table | {"points": points}


def particle_rows(frame: Frame) -> Table:
    if "particles" not in frame:
        return {}
    points = np.diff(frame["particles/offsets"])
    n = len(points)
    table: Table = {"time": np.full(n, frame.time), "step": np.full(n, frame.step), "particle": np.arange(n)}
    for name in "centroid", "velocity", "angle", "spin", "area", "perimeter", "body_force", "torque":
        values = frame[f"particles/{name}"]
        table |= zip((name + s for s in SUFFIXES[values.ndim - 1]), values.reshape(n, -1).T, strict=True)
    return table | {"group": np.array([*frame.groups, ""])[frame["particles/group"]], "points": points}


def by_column(rows: Iterable[Mapping[str, Any]]) -> Table:
    """Join rows. One that lacks a column gets NaN there, or empty text."""
    rows = list(rows)
    blanks = {name: "" if isinstance(value, str) else np.nan for row in rows for name, value in row.items()}
    return {name: np.array([row.get(name, blank) for row in rows]) for name, blank in blanks.items()}


def mean_after(series: Table, after: float) -> dict[str, Any]:
    """Return the last row with each quantity replaced by its mean over the time from after on."""
    time = series["time"]
    row = {name: values[-1] for name, values in series.items()}
    if time[-1] < after and row["stop_reason"] != "steady":
        raise ValueError(f"the run ends at t = {time[-1]:g}, so it has no mean after {after:g}")
    start = max(after, time[0])
    if time[-1] > start:
        knots = np.concatenate([[start], time[time > start]])
        for name, values in series.items():
            if values.dtype.kind == "f" and name != "time":
                v = np.interp(knots, time, values)
                row[name] = np.diff(knots) @ (v[:-1] + v[1:]) / (2 * (time[-1] - start))
    return row
