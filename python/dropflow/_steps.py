"""A run's table of steps, for a machine that does not have the program."""

import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from dropflow._logs import Cells, Format, Line, Log, count, finite, longest_chain
from dropflow._table import Table, where

DISPLAYED = 1e-5  # a spreadsheet may have saved as few as six digits
STRETCH = 10  # no step is this much longer than the run proposed


def with_steps(series: Table, snapshots: Sequence[Path]) -> Table:
    """Return the columns that the table of steps has, with the snapshots' rows for the steps it lacks."""
    form = Format(
        list(series), ("time", "step", "stop_reason"), "step", serials, lambda at: range(at.step, at.step + 1)
    )
    log = Log(snapshots[-1].parent / "steps.csv", form, snapshots)
    if is_another_runs(log, series):
        warnings.warn(
            f"{log.path} is another run's, or was edited; going by the snapshots alone", stacklevel=2
        )
        return series
    if len(log.lines) > 1 and log.lines[-1].step > series["step"][-1] and leaps_ahead(*log.lines[-2:]):
        log.note("skipping this row, whose time is too late for its step", log.lines.pop().number)
    lines = log.good_rows()
    if not lines:
        return series
    steps = columns_of(log.path, lines, series)
    others = where(series, ~np.isin(series["step"], steps["step"]))
    joined = {name: np.concatenate([values, others[name]]) for name, values in steps.items()}
    return where(joined, np.argsort(joined["step"]))


def serials(cells: Cells) -> range:
    return range(step := count(cells["step"]), step + 1)


def number(cell: str) -> float:
    try:
        return finite(cell)
    except ValueError:
        return np.nan


def is_another_runs(log: Log, series: Table) -> bool:
    """Tell whether a table is in order by itself, but does not lead through the last snapshot."""

    def is_last(line: Line) -> bool:
        differing = {
            name
            for name, cell in line.cells.items()
            if name in series
            and series[name].dtype.kind != "U"
            and abs(number(cell) - series[name][-1]) > DISPLAYED * abs(series[name][-1])
        }
        return len(differing) == 1 or not differing & {"time", "step"}

    if not any(map(log.contradicts_last, longest_chain(log.lines))):
        return False
    step, time = series["step"][-1], series["time"][-1]
    return not any(is_last(line) for line in log.lines if line.step == step or line.time == time)


def leaps_ahead(before: Line, line: Line) -> bool:
    """Nothing else bounds the time of the last row of a run that was killed."""
    proposed = number(before.cells.get("step_size", ""))
    return line.step == before.step + 1 and line.time - before.time > STRETCH * proposed


def columns_of(path: Path, lines: list[Line], series: Table) -> Table:
    """A column that has a cell without a number is left to the snapshots."""
    steps: Table = {}
    for name in filter(series.__contains__, lines[0].cells):
        cells = [line.cells[name] for line in lines]
        if series[name].dtype.kind == "U":
            steps[name] = np.array(cells, str)
            continue
        numbers = np.array([number(cell) for cell in cells])
        if not np.isnan(numbers).any():
            steps[name] = numbers.astype(series[name].dtype)
        elif np.isfinite(series[name]).all():
            place = f"{path}:{lines[np.isnan(numbers).argmax()].number}"
            warnings.warn(f"{place}: {name} has no number, so its mean is over the snapshots", stacklevel=2)
    return steps
