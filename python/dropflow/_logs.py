"""The good rows of events.csv, by the program's rules, for a machine that does not have it."""

import csv
import json
import re
import warnings
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from math import isfinite
from pathlib import Path
from typing import NamedTuple

from dropflow._file import open_snapshot, read_run_id

ROUNDING = 1e-9  # the relative change in a time that a spreadsheet may make
ROW_START = re.compile(r"\d[-+.e\d]*(,[-+.,\w ]*)?")  # what a kill can leave of a row

Cells = dict[str, str]


class Mark(NamedTuple):
    """A state that the run passed through."""

    time: float
    step: int
    next_drop: int


class Line(NamedTuple):
    step: int
    serials: range
    time: float
    number: int
    cells: Cells


class Log:
    """Each line is judged by itself, and whatever is amiss gets a warning."""

    def __init__(
        self, path: Path, columns: Sequence[str], serials: Callable[[Cells], range], snapshots: Sequence[Path]
    ) -> None:
        """`serials` returns the numbers of a row's new drops, or raises ValueError if no run wrote it."""
        self.path, self.columns, self.serials = path, columns, serials
        self.last = read_mark(snapshots[-1]) if snapshots else None
        # A run without an ID began without logs, and so has no rows for its start.
        self.first = read_mark(snapshots[0]) if snapshots and read_run_id(snapshots[0]) else None
        self.faults: dict[str, list[int]] = {}
        self.exists = path.exists()
        self.lines = list(self._parse()) if self.exists else []
        self.lines.sort(key=lambda line: (line.step, line.serials.start, -line.time))

    def note(self, fault: str, number: int) -> None:
        self.faults.setdefault(fault, []).append(number)

    def _parse(self) -> Iterator[Line]:
        data = self.path.read_bytes()
        texts = re.split(r"\r*\n|\r", data.decode(json.detect_encoding(data), errors="replace"))
        unended = len(texts)
        while texts and not any(split(texts[-1])):
            texts.pop()
        header: list[str] = []
        for number, text in enumerate(texts, 1):
            if "\0" in text:  # a crash can leave these directly before a whole row
                self.note("skipping the NUL bytes in this line, and what is before them", number)
            cells = split(text.rstrip("\0").rpartition("\0")[2])
            if not header and set(self.columns) <= set(cells):
                header = cells
                continue
            line = self._row(header or self.columns, cells, number)
            is_saved = line and self.last and line.step <= self.last.step
            if number == unended and not is_saved and ROW_START.fullmatch(text):
                continue  # the run may be adding it
            if line is None:
                self.note("skipping this line, which is not a whole row", number)
                continue
            if number == unended:
                self.note("this line has no end, so its last cell may have been cut short", number)
            if not header:
                header = list(self.columns)
                self.note("the header is missing or damaged, so the usual columns are taken", 1)
            yield line

    def _row(self, names: Sequence[str], cells: list[str], number: int) -> Line | None:
        try:
            row = dict(zip(names, cells, strict=True))
            return Line(count(row["step"]), self.serials(row), finite(row["time"]), number, row)
        except ValueError:
            return None

    def contradicts_last(self, line: Line) -> bool:
        """Tell whether a row's step puts it on one side of the last snapshot, and the rest does not."""
        last = self.last
        return last is not None and (
            (line.step <= last.step and line.time > last.time * (1 + ROUNDING))
            or (line.step >= last.step and line.time < last.time * (1 - ROUNDING))
            or (line.step <= last.step) != (line.serials.start < last.next_drop)
        )

    def good_rows(self) -> list[Line]:
        """Return the most rows that agree with each other and with the last snapshot, and warn."""
        good = longest_chain([line for line in self.lines if not self.contradicts_last(line)])
        for number in {line.number for line in self.lines} - {line.number for line in good}:
            self.note("skipping this row, which repeats another or is out of order", number)
        for before, line in pairwise(good):
            if line.number < before.number:
                self.note("this row is out of its place, and is taken in the order of the steps", line.number)
        for fault, numbers in self.faults.items():
            others = f"; likewise {len(numbers) - 1} more" if len(numbers) > 1 else ""
            warnings.warn(f"{self.path}:{min(numbers)}: {fault}{others}", stacklevel=2)
        if (gaps := self._gaps(good)) and (self.exists or self.first != self.last):
            place = (
                f"{self.path}: rows are missing," if self.exists else f"{self.path} is missing, with its rows"
            )
            more = f", and {len(gaps) - 5} more" if len(gaps) > 5 else ""
            warnings.warn(f"{place} for new drop {', '.join(gaps[:5])}{more}", stacklevel=2)
        return good

    def _gaps(self, good: list[Line]) -> list[str]:
        spans = [(line.serials.start, line.serials.stop) for line in good]
        if self.first:
            start = self.first.next_drop
            spans = [(start, start), *(span for span in spans if span[1] > start)]
        if self.last:
            spans.append((self.last.next_drop, self.last.next_drop))
        missing = [(due, found - 1) for (_, due), (found, _) in pairwise(spans) if found > due]
        return [f"{low} to {high}" if high > low else str(low) for low, high in missing]


def read_mark(snapshot: Path) -> Mark:
    with open_snapshot(snapshot) as file:
        next_drop = file["restart"].attrs.get("next_drop_id", 0)
        return Mark(float(file.attrs["time"]), int(file.attrs["step"]), int(next_drop))


def split(text: str) -> list[str]:
    """Undo the quotes, separators and decimal commas of a spreadsheet. No cell has a comma of its own."""
    separator = next((mark for mark in ";\t" if mark in text), ",")
    try:
        cells = next(csv.reader([text], delimiter=separator))
    except csv.Error:
        return [text]
    return [cell.strip().replace(",", ".") for cell in cells]


def finite(cell: str) -> float:
    if not isfinite(number := float(cell)):
        raise ValueError(f"{cell} is not finite")
    return number


def count(cell: str) -> int:
    if not (number := finite(cell)).is_integer() or number < 0:
        raise ValueError(f"{cell} is not a count")
    return int(number)


def longest_chain(lines: list[Line]) -> list[Line]:
    """Return the most rows, of those sorted by step, whose times increase, by patience sorting."""
    # Only the events of one step may share a time.
    keys = [(line.time, -line.step, line.serials.start) for line in lines]
    ends: list[int] = []  # for each length, the last row of the chain that ends soonest
    before, last = [], -1
    for k, key in enumerate(keys):
        length = bisect_left(ends, key, key=keys.__getitem__)
        before.append(ends[length - 1] if length else -1)
        # Of chains that are equally long, the one that ends furthest down the file is the likeliest.
        if length == len(ends) or (length == len(ends) - 1 and lines[k].number > lines[last].number):
            last = k
        ends[length : length + 1] = [k]
    chain = []
    while last >= 0:
        chain.append(lines[last])
        last = before[last]
    return chain[::-1]
