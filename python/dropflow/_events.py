"""A run's breakups and coalescences."""

import csv
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Event:
    """A row of events.csv."""

    time: float
    step: int
    kind: str
    """Either "breakup" or "coalescence"."""
    parents: tuple[int, ...]
    """The numbers of the drops that ended."""
    children: tuple[int, ...]
    """The numbers of the drops that began."""
    x: float
    y: float


def read_events(folder: Path) -> list[Event]:
    path = folder / "events.csv"
    if not path.exists():
        return []
    lines = path.read_text(encoding="utf-8-sig").split("\n")[:-1]  # the run may be adding the last
    rows = csv.DictReader(lines)
    try:
        return [
            Event(
                float(row["time"]),
                int(row["step"]),
                row["kind"],
                tuple(map(int, row["parents"].split())),
                tuple(map(int, row["children"].split())),
                float(row["x"]),
                float(row["y"]),
            )
            for row in rows
        ]
    except (KeyError, ValueError, TypeError, AttributeError) as error:
        raise ValueError(f"{path}:{rows.line_num}: this is not an event that dropflow wrote") from error
