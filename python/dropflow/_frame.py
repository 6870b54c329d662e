"""One snapshot."""

from __future__ import annotations

from bisect import bisect_left
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import h5py
import numpy as np
from numpy.typing import ArrayLike, NDArray

from dropflow._curve import Array
from dropflow._field import field_at
from dropflow._file import check_seal, open_snapshot
from dropflow._table import Table, report

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class Drop:
    """A drop's boundary, anticlockwise and never wrapped into the box, with a row for each point."""

    position: Array
    velocity: Array
    curvature: Array
    concentration: Array | None
    """None for a clean drop."""
    group: str = ""
    """Empty for a drop that is in none."""
    number: int = -1
    """The same in every frame that has the drop. Breakup and coalescence give new ones."""


@dataclass(frozen=True, eq=False)
class Particle:
    """A rigid particle: its boundary, as for a drop, and its motion."""

    position: Array
    centroid: Array
    velocity: Array
    """That of the centroid."""
    angle: float
    """Turned anticlockwise since t = 0, and not reduced by 2 pi."""
    spin: float
    group: str
    """Empty for a particle that is in none."""


class Frame:
    """A snapshot. Each part is read when it is first used, and no file is kept open."""

    def __init__(self, path: str | PathLike[str]) -> None:
        self.path = Path(path)
        self._verified = False

    def __repr__(self) -> str:
        return f"Frame({str(self.path)!r})"

    def __getitem__(self, name: str) -> NDArray[Any]:
        """Return a dataset, such as "drops/centroid"."""
        with self._open() as file:
            return np.asarray(file[name][()])

    def __contains__(self, name: str) -> bool:
        with self._open() as file:
            return name in file

    def _open(self) -> AbstractContextManager[h5py.File]:
        if not self._verified:
            check_seal(self.path, whole=True)
            self._verified = True
        return open_snapshot(self.path)

    @cached_property
    def attrs(self) -> dict[str, Any]:
        """The numbers of the system as a whole, such as "relative_viscosity", "force" and "torque"."""
        check_seal(self.path, whole=False)
        with open_snapshot(self.path) as file:
            attrs = {name: v.decode() if isinstance(v, bytes) else v for name, v in file.attrs.items()}
            attrs.setdefault("area_correction", 0.0)  # older snapshots lack it
            attrs["contact_force"] = np.zeros(file["solids/force"].shape)  # and this
            solids = file["solids"]
            return attrs | {
                name: solids[name][()] for name in ("force", "torque", "contact_force") if name in solids
            }

    @property
    def time(self) -> float:
        return float(self.attrs["time"])

    @property
    def step(self) -> int:
        return int(self.attrs["step"])

    @cached_property
    def drops(self) -> list[Drop]:
        """The drops, in the order of their numbers, which have gaps after a breakup or a coalescence."""
        position, velocity = self["drops/position"], self["drops/velocity"]
        curvature, offsets, count = self["drops/curvature"], self["drops/offsets"], len(self["drops/area"])
        has_surfactant = "drops/concentration" in self
        rho = self["drops/concentration"] if has_surfactant else None
        covered = self["drops/covered"] if "drops/covered" in self else np.ones(count)
        groups = self["drops/group"] if "drops/group" in self else np.full(count, -1)
        numbers = self["drops/id"] if "drops/id" in self else np.arange(count)
        names = [*self.groups, ""]
        return [
            Drop(
                position[a:b],
                velocity[a:b],
                curvature[a:b],
                rho[a:b] if rho is not None and covered[k] else None,
                names[groups[k]],
                int(numbers[k]),
            )
            for k, (a, b) in enumerate(pairwise(offsets))
        ]

    def drop(self, number: int) -> Drop:
        """Return the drop that has a number."""
        k = bisect_left(self.drops, number, key=lambda drop: drop.number)
        if k == len(self.drops) or self.drops[k].number != number:
            raise KeyError(f"there is no drop {number} at t = {self.time:g}")
        return self.drops[k]

    @cached_property
    def particles(self) -> list[Particle]:
        """The rigid particles, in the order of their numbers."""
        if "particles" not in self:
            return []
        names = "position", "centroid", "velocity", "angle", "spin"
        position, centroid, velocity, angle, spin = (self[f"particles/{name}"] for name in names)
        groups = [[*self.groups, ""][number] for number in self["particles/group"]]
        return [
            Particle(position[a:b], centroid[k], velocity[k], float(angle[k]), float(spin[k]), groups[k])
            for k, (a, b) in enumerate(pairwise(self["particles/offsets"]))
        ]

    @property
    def groups(self) -> list[str]:
        """The names of the groups, in the order in which the job first gives them."""
        return str(self.attrs["groups"]).split("\n") if "groups" in self.attrs else []

    @property
    def solids(self) -> list[Array]:
        """The nodes of each solid, anticlockwise."""
        return self._bodies[:-2] if "flow_rate" in self.attrs else self._bodies

    @property
    def walls(self) -> list[Array]:
        """In a channel, one period of the bottom wall, towards -x, and of the top wall, towards +x."""
        return self._bodies[len(self.solids) :]

    @cached_property
    def _bodies(self) -> list[Array]:
        position = self["solids/position"]
        return [position[a:b] for a, b in pairwise(self["solids/offsets"])]

    def area_fraction_profile(self, bins: int = 50) -> tuple[Array, Array]:
        """Return the middle heights of equal layers across a channel, and the drops' share of each.

        The share is of the area that walls and solids leave free in the layer. Particles count as drops.
        """
        if not self.walls:
            raise ValueError(f"{self.path} is not of a channel")
        if bins < 1:
            raise ValueError(f"bins must be at least 1, not {bins}")
        profile = report(self.path, profile=bins, no_velocity=True)
        return profile["y"], profile["area_fraction"]

    def field_at(self, x: ArrayLike, y: ArrayLike, *, threads: int | None = None) -> Table:
        """Return the columns of `dropflow field`, each in the shape to which x and y broadcast.

        Each call solves the snapshot again, so give all points at once. What a solid lacks is NaN.
        """
        return field_at(self.path, x, y, threads)

    def velocity_at(self, x: ArrayLike, y: ArrayLike, *, threads: int | None = None) -> tuple[Array, Array]:
        """Return u and v, as for `field_at`."""
        flow = self.field_at(x, y, threads=threads)
        return flow["u"], flow["v"]

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the box with Matplotlib, and return the axes."""
        from dropflow._plot import plot_frame

        return plot_frame(self, ax)
