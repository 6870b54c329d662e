"""Fine polygons for curves, whose points are too few to be joined by straight lines."""

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander
from numpy.typing import NDArray

Array = NDArray[np.float64]

PANEL_NODES = 16


def along_panels(nodes: Array, corners_per_panel: int) -> Array:
    """Resample the polynomial through each panel of a solid's Gauss-Legendre nodes."""
    given = legvander(leggauss(PANEL_NODES)[0], PANEL_NODES - 1)
    wanted = legvander(np.linspace(-1, 1, corners_per_panel, endpoint=False), PANEL_NODES - 1)
    panels = nodes.reshape(-1, PANEL_NODES, 2)
    return np.asarray(wanted @ np.linalg.inv(given) @ panels).reshape(-1, 2)
