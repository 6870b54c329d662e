"""How drops are spread across a channel."""

import numpy as np

from dropflow._curve import Array, along_drop, along_panels

# A circle's polygon of this many corners is short of its area by 2e-6.
CORNERS = 2048
PANEL_CORNERS = 256


def area_fraction_profile(
    drops: list[Array], solids: list[Array], walls: list[Array], period: float, bins: int
) -> tuple[Array, Array]:
    bottom, top = (along_panels(wall, PANEL_CORNERS) for wall in walls)
    edges = np.linspace(bottom[:, 1].min(), top[:, 1].max(), bins + 1)
    free = -layer_areas(bottom, edges, -period) - layer_areas(top, edges, period)
    for solid in solids:
        free -= layer_areas(along_panels(solid, PANEL_CORNERS), edges)
    filled = np.zeros(bins)
    for drop in drops:
        filled += layer_areas(along_drop(drop, CORNERS), edges)
    return (edges[:-1] + edges[1:]) / 2, filled / free


def layer_areas(points: Array, edges: Array, advance: float = 0.0) -> Array:
    """Return the area between each two heights that lies to the left of a polygon.

    The area below the height h is -∮ min(y, h) dx. A wall closes after it advances by its period.
    """
    x, y = np.vstack([points, points[0] + (advance, 0.0)]).T
    low, high = np.minimum(y[:-1], y[1:]), np.maximum(y[:-1], y[1:])
    heights = edges
    if advance == 0:  # heights beyond the body all give the same
        heights = np.clip(edges, y.min(), y.max())
    distinct, index = np.unique(heights, return_inverse=True)
    h = distinct[:, np.newaxis]
    # The mean of min(y, h) along a side, of which the given part lies below h.
    rise = np.clip(h, low, high) - low
    part = rise / np.where(high > low, high - low, 1.0)
    mean = np.minimum(h, low) + rise * (1 - part / 2)
    return np.diff(-(mean @ np.diff(x))[index])
