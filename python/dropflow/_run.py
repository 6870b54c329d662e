"""A run's folder."""

from __future__ import annotations

import json
import re
import warnings
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar, overload

import numpy as np

from dropflow._columns import drop_rows, system_row
from dropflow._curve import Array
from dropflow._events import Event, read_events
from dropflow._file import DamagedSnapshotError, read_run_id
from dropflow._frame import Frame
from dropflow._statistics import Statistics
from dropflow._table import Table, by_column, only_row, report, where

T = TypeVar("T")
Columns = TypeVar("Columns", bound=Mapping[str, Any])


class StrangerError(OSError):
    """A snapshot lies in the folder of another run."""


def open_run(folder: str | PathLike[str]) -> Run:
    """Open the run in a folder. It may still be going on."""
    return Run(folder)


class Run(Sequence[Frame], Statistics):
    """The frames of a run, in order of time.

    A snapshot that is damaged, or is another run's, is named in a warning and left out.
    """

    def __init__(self, folder: str | PathLike[str]) -> None:
        self.folder = Path(folder)
        self._paths: list[Path] = []
        self._run_id: str | None = None
        self.refresh()
        self._require_run()

    def _require_run(self) -> None:
        if not self._paths and not (self.folder / "job.toml").exists():
            is_sweep = (self.folder / "cases.csv").exists()
            reason = "it is a sweep, for open_sweep" if is_sweep else "it has no step_*.hdf"
            raise FileNotFoundError(f"{self.folder} holds no run: {reason}")

    def refresh(self) -> None:
        """Take in the snapshots that have been written since the run was opened."""
        paths = [path for path in self.folder.glob("step_*") if re.fullmatch(r"step_\d{8,}\.hdf", path.name)]
        paths.sort(key=step_of)
        run_id = folder_run_id(self.folder, paths)
        known = set(self._paths) if run_id == self._run_id else set()
        self._run_id = run_id

        def checked(path: Path) -> Path:
            if path not in known:
                self._check_run(path, read_run_id(path))
            return path

        self._paths = list(sound(paths, checked))

    def _check_run(self, path: Path, run_id: str) -> None:
        if run_id != self._run_id:
            raise StrangerError(f"{path} belongs to another run than its folder's")

    def __repr__(self) -> str:
        return f"<Run {str(self.folder)!r} of {len(self)} frames>"

    def __len__(self) -> int:
        return len(self._paths)

    @overload
    def __getitem__(self, index: int) -> Frame: ...

    @overload
    def __getitem__(self, index: slice) -> list[Frame]: ...

    def __getitem__(self, index: int | slice) -> Frame | list[Frame]:
        if isinstance(index, slice):
            return [Frame(path) for path in self._paths[index]]
        return Frame(self._paths[index])

    @property
    def times(self) -> Array:
        """The time of each frame."""
        return np.array([frame.time for frame in self])

    def at(self, time: float) -> Frame:
        """Return the frame nearest to a time."""
        if not self:
            raise IndexError(f"{self.folder} has no snapshot yet")
        k = bisect_left(self, time, key=lambda frame: frame.time)
        return min(self[max(k - 1, 0) : k + 1], key=lambda frame: abs(frame.time - time))

    def series(self) -> Table:
        """Return the columns of `dropflow report`, ready for pandas.DataFrame."""
        return by_column(self._read(system_row))

    def drop_series(self) -> Table:
        """Return the columns of `dropflow report --drops`, with a row for each frame and drop."""
        tables = list(self._read(drop_rows))
        return {name: np.concatenate([table[name] for table in tables]) for name in next(iter(tables), {})}

    def particle_series(self) -> Table:
        """Return the columns of `dropflow report --particles`, with a row for each frame and particle."""
        table = self._report(particles=True) if self else {}
        # The program also sees the snapshots that have been written since the last refresh.
        return where(table, table["step"] <= step_of(self._paths[-1])) if table else table

    def track(self, number: int) -> Table:
        """Return the rows of `drop_series` that are of one drop, from its first frame to its last."""
        table = self.drop_series()
        if not table or number not in table["drop"]:
            raise KeyError(f"no frame of {self.folder} has drop {number}")
        return where(table, table["drop"] == number)

    def events(self) -> list[Event]:
        """Return the breakups and coalescences, in order of time."""
        return read_events(self.folder, self._ends())

    def summary(self, after: float | None = None, *, errors: bool = False) -> dict[str, Any]:
        """Return the last row of the series, or the means over all steps from `after` on.

        With `errors`, each mean NAME has its standard error, NAME_error.
        """
        if not self:
            raise ValueError(f"{self.folder} has no snapshot yet")
        if after is None and not errors:
            return system_row(self._paths[-1])
        return only_row(self._report(after=after, errors=errors))

    def _ends(self) -> list[Path]:
        """Return the first and the last sound snapshot, between which the logs must be whole."""

        def checked(path: Path) -> Path:
            self._check_run(path, read_run_id(path))
            return path

        return [*islice(sound(self._paths, checked), 1), *islice(sound(self._paths[::-1], checked), 1)]

    def _report(self, **flags: object) -> Table:
        return report(self.folder, **flags)

    def _read(self, read: Callable[[Path], Columns]) -> Iterator[Columns]:
        """Yield the columns of each frame that is still sound, and has those of the first."""
        names: list[str] = []

        def checked(path: Path) -> Columns:
            self._check_run(path, read_run_id(path))  # the file may have been replaced since it was listed
            columns = read(path)
            if names and names != list(columns):
                raise StrangerError(f"{path} is from a different job")
            names[:] = columns
            return columns

        return sound(self._paths, checked)


def step_of(snapshot: Path) -> int:
    return int(snapshot.stem.removeprefix("step_"))


def folder_run_id(folder: Path, snapshots: list[Path]) -> str:
    """Return the run that the index names, or else that of the first whole snapshot. It may be ""."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        return str(json.loads((folder / "run.hdf.series").read_bytes())["run_id"])
    for path in snapshots:
        with suppress(DamagedSnapshotError, FileNotFoundError):
            return read_run_id(path)
    return ""


def sound(paths: Iterable[Path], read: Callable[[Path], T]) -> Iterator[T]:
    for path in paths:
        try:
            yield read(path)
        # Resuming may set a file aside after it was listed.
        except (DamagedSnapshotError, StrangerError, FileNotFoundError) as error:
            warnings.warn(f"skipping a snapshot: {error}", stacklevel=2)
