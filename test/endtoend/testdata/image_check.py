"""Compare an image from `dropflow field` with the table of the same grid."""

import sys

import h5py
import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

table = np.genfromtxt(sys.argv[2], delimiter=",", names=True, filling_values=0)
assert (table["drop"] == 0).any() and (table["solid"] == 1).any()
with h5py.File(sys.argv[1]) as file:
    image = file["VTKHDF"]
    _, last_x, _, last_y, _, _ = image.attrs["WholeExtent"]
    for axis, (name, index) in enumerate(zip("xy", np.indices((last_y + 1, last_x + 1))[::-1], strict=True)):
        place = image.attrs["Origin"][axis] + image.attrs["Spacing"][axis] * index
        assert_allclose(place.ravel(), table[name], atol=1e-13)
    for layer in range(2):
        assert_array_equal(image["PointData/velocity"][layer].reshape(-1, 3).T[:2], [table["u"], table["v"]])
        for name in ("pressure", "vorticity", "drop", "solid"):
            assert_array_equal(image["PointData"][name][layer].ravel(), table[name])
