"""Compare `dropflow field` on and beside the drops with the velocity in a run's last snapshot.

The arguments are the run's folder and the largest difference allowed.
"""

import subprocess
import sys

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from dropflow import open_run

frame = open_run(sys.argv[1])[-1]
for number, drop in enumerate(frame.drops):
    outward = drop.position - frame["drops/centroid"][number]
    np.savetxt("points.txt", np.vstack([drop.position + side * outward for side in (-1e-10, 0, 1e-10)]))
    printed = subprocess.check_output(["dropflow", "field", frame.path, "--at", "points.txt"], text=True)
    table = np.genfromtxt(printed.splitlines(), delimiter=",", names=True).reshape(3, -1)
    miss = np.stack([table["u"], table["v"]], axis=-1) - drop.velocity
    print(f"drop {number}: off by {np.abs(miss).max(axis=(1, 2))} inside, on and outside it")
    assert_allclose(miss, 0, atol=float(sys.argv[2]))
    assert_array_equal(table["drop"][0], number)
    assert_array_equal(table["drop"][2], -1)
