"""Drawing a frame. Only this module needs Matplotlib."""

from __future__ import annotations

import math
from itertools import cycle
from typing import TYPE_CHECKING

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from dropflow._curve import Array, along_panels

if TYPE_CHECKING:
    from dropflow._frame import Frame

PANEL_CORNERS = 48
GROUP_FILLS = ["#eebf99", "#99d8c7", "#ebc9dc", "#f5d999", "#bbe1f6", "#999999", "#99c7e0"]


def plot_frame(frame: Frame, ax: Axes | None) -> Axes:
    if ax is None:
        ax = plt.subplots()[1]
    solids = wall_polygons(frame)
    for nodes in frame.solids:
        solids += images(frame, along_panels(nodes, PANEL_CORNERS))
    ax.add_collection(PolyCollection(solids, facecolors="#cccccc", edgecolors="#444444", linewidths=0.8))
    drops = [(image, drop) for drop in frame.drops for image in images(frame, drop.position)]
    outlines = [image for image, _ in drops]
    fills = {"": "#dcebf7"} | dict(zip(frame.groups, cycle(GROUP_FILLS)))
    colors = [fills[drop.group] for _, drop in drops]
    ax.add_collection(PolyCollection(outlines, facecolors=colors, edgecolors="#1b5e9b", linewidths=0.8))
    if rigid := [(image, p.group) for p in frame.particles for image in images(frame, p.position)]:
        colors = [fills[group] if group else "#f0dcbe" for _, group in rigid]
        shapes = [image for image, _ in rigid]
        ax.add_collection(PolyCollection(shapes, facecolors=colors, edgecolors="#8a5514", linewidths=0.8))
    if concentrations := [drop.concentration for _, drop in drops if drop.concentration is not None]:
        covered = [image for image, drop in drops if drop.concentration is not None]
        sides = [side for p in covered for side in np.stack([p, np.roll(p, -1, axis=0)], axis=1)]
        lines = LineCollection(sides, array=np.concatenate(concentrations), linewidths=2, capstyle="round")
        ax.add_collection(lines)
        ax.figure.colorbar(lines, ax=ax, label="surfactant concentration")
    (x, y), (width, height) = frame.attrs["box_corner"], frame.attrs["box"]
    ax.set(xlim=(x, x + width), ylim=(y, y + height), xlabel="x", ylabel="y", aspect="equal")
    ax.set_title(f"t = {frame.time:.5g}")
    return ax


def periods_into_box(frame: Frame, points: Array, axis: int) -> range:
    corner, period = frame.attrs["box_corner"][axis], frame.attrs["box"][axis]
    first = math.ceil((corner - points[:, axis].max()) / period)
    return range(first, math.floor((corner - points[:, axis].min()) / period) + 2)


def images(frame: Frame, points: Array) -> list[Array]:
    """Return the periodic images of a closed curve that show in the box."""
    if "velocity_gradient" in frame.attrs:
        return [points]
    width, height = frame.attrs["box"]
    upward = np.array([frame.attrs.get("strain", 0.0) * height, height])
    rows = [points + j * upward for j in periods_into_box(frame, points, 1)]
    return [row + (i * width, 0) for row in rows for i in periods_into_box(frame, row, 0)]


def wall_polygons(frame: Frame) -> list[Array]:
    """Return each wall, carried beyond both sides of the box and closed behind."""
    if not frame.walls:
        return []
    period, height = frame.attrs["box"]
    polygons = []
    bottom, top = (along_panels(wall, PANEL_CORNERS) for wall in frame.walls)
    for wall, behind in (bottom[::-1], -2 * height), (top, 2 * height):
        periods = periods_into_box(frame, wall, 0)
        chain = np.vstack([wall + (k * period, 0) for k in range(periods.start - 1, periods.stop + 1)])
        polygons.append(np.vstack([chain, chain[[-1, 0]] + (0, behind)]))
    return polygons
