"""A run's breakups and coalescences."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from pathlib import Path

from dropflow._logs import Cells, Log, count, finite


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


def read_events(folder: Path, snapshots: Sequence[Path]) -> list[Event]:
    columns = [field.name for field in fields(Event)]
    return [
        parse(line.cells) for line in Log(folder / "events.csv", columns, new_drops, snapshots).good_rows()
    ]


def parse(cells: Cells) -> Event:
    parents, children = (tuple(map(count, cells[name].split())) for name in ("parents", "children"))
    time, x, y = (finite(cells[name]) for name in ("time", "x", "y"))
    return Event(time, count(cells["step"]), cells["kind"], parents, children, x, y)


def new_drops(cells: Cells) -> range:
    """Return the children of an event, which get the next numbers in turn."""
    event = parse(cells)
    numbers = range(first := min(event.children), first + len(event.children))
    kind = "breakup" if len(event.parents) == 1 else "coalescence"
    if event.kind != kind or event.children != tuple(numbers) or first <= max(event.parents):
        raise ValueError("no run has such an event")
    return numbers
