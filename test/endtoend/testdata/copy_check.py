"""Check that a snapshot which was read and written again has all that the original has."""

import json
import sys

import h5py
from numpy.testing import assert_allclose, assert_array_equal

# The writer adds an ambient flow to the bodies' velocities, and a resumed run solves for those again.
CARRIED = {"drops/velocity", "drops/centroid_velocity", "mean_drop_velocity", "particles/velocity"}
CARRIED |= {"VTKHDF/PointData/velocity"}
# With signals, the original has these at t = 0, and the problem that is read has them at the snapshot's time.
VARYING = {"restart/drive_value", "restart/solid_parameters"}
# A resumed run finds the necks again, and rounding chooses between equally good triangles.
MADE_ANEW = {"format_version", "min_neck", "VTKHDF/Connectivity"}


def contents(path):
    """Return each attribute and dataset by its path."""
    with h5py.File(path) as file:
        found = dict(file.attrs)

        def add(name, item):
            found.update({f"{name}/{key}": value for key, value in item.attrs.items()})
            if isinstance(item, h5py.Dataset):
                found[name] = item[()]

        file.visititems(add)
    if "restart/definitions" in found:
        found |= leaves("restart/definitions", json.loads(found.pop("restart/definitions").tobytes()))
    return found


def leaves(name, value):
    """Return each number and text in some JSON by its path."""
    if not isinstance(value, dict | list):
        return {name: value}
    items = value.items() if isinstance(value, dict) else enumerate(value)
    return {path: leaf for key, item in items for path, leaf in leaves(f"{name}/{key}", item).items()}


original, copy = map(contents, sys.argv[1:])
skipped = MADE_ANEW | (CARRIED if copy["domain"] in ("sheared", "unbounded") else set())
skipped |= VARYING if "restart/definitions/Signals/0/Span" in original else set()
for name, value in original.items():
    assert getattr(copy[name], "shape", None) == getattr(value, "shape", None), name
    assert getattr(copy[name], "dtype", None) == getattr(value, "dtype", None), name
    if name in skipped:
        continue
    if name.startswith("restart") or getattr(value, "dtype", None) != "float64":
        assert_array_equal(copy[name], value, name)
    else:  # it may have been measured again
        assert_allclose(copy[name], value, rtol=1e-10, atol=1e-10, err_msg=name)
