"""A sweep's folder."""

from __future__ import annotations

import csv
import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from os import PathLike
from pathlib import Path

import numpy as np

from dropflow._run import Run
from dropflow._statistics import Statistics
from dropflow._table import Row, Table, by_column, report


def open_sweep(folder: str | PathLike[str]) -> Sweep:
    """Open the sweep in a folder. It may still be going on."""
    return Sweep(folder)


class Case(Run):
    """A sweep's run. Its folder is made only when its turn comes, which `refresh` will notice."""

    def _require_run(self) -> None:
        pass


class Sweep(Mapping[str, Run], Statistics):
    """The runs of a sweep, by the name of each case. A case that has not started has no frames."""

    def __init__(self, folder: str | PathLike[str]) -> None:
        self.folder = Path(folder)
        if not (self.folder / "cases.csv").exists():
            raise FileNotFoundError(f"{self.folder} holds no sweep: it has no cases.csv")
        with (self.folder / "cases.csv").open(newline="", encoding="utf-8-sig", errors="replace") as file:
            self._cases = {row["case"]: row for row in csv.DictReader(file)}

    def __len__(self) -> int:
        return len(self._cases)

    def __iter__(self) -> Iterator[str]:
        return iter(self._cases)

    def __contains__(self, case: object) -> bool:
        return case in self._cases  # Mapping's would open the run

    def __getitem__(self, case: str) -> Run:
        return Case(self.folder / self._cases[case]["case"])

    def table(self, after: float | None = None, *, errors: bool = False) -> Table:
        """Return a row for each case: the swept values, then its run's summary, or NaN if it has none."""
        if after is not None or errors:
            return self._report(after=after, errors=errors)
        rows = (settings | self._summary(case) for case, settings in self._cases.items())
        return self._with_numeric_settings(by_column(rows))

    def _summary(self, case: str) -> Row:
        try:
            return Run(self.folder / case).summary()
        except (FileNotFoundError, ValueError) as error:
            warnings.warn(f"case {case}: {error}", stacklevel=2)
            return {}

    def _report(self, **flags: object) -> Table:
        return self._with_numeric_settings(report(self.folder, **flags))

    def _with_numeric_settings(self, table: Table) -> Table:
        for key in list(table)[1 : len(next(iter(self._cases.values())))]:
            with suppress(ValueError):  # values that are not numbers stay text
                table[key] = table[key].astype(np.float64)
        return table
