import io

import numpy as np
import pandas as pd
import pytest

from dropflow import open_run

JOB = """
channel = { length = 4, bottom = -1, top = 1, top_velocity = 1 }
drop = [{ center = [0.6, 0], radius = 0.4 }]
particle = [
  { center = [1.7, 0.1], axes = [0.5, 0.25], torque = 1 },
  { center = [3, -0.5], radius = 0.3, group = "beads" },
]
time = { end = 0.1, tolerance = 1e-5 }
"""


@pytest.fixture(scope="module")
def run(simulate):
    return open_run(simulate(JOB))


def test_series_is_that_of_the_report(run, command):
    report = command("report", run.folder, "--particles")
    printed = pd.read_csv(io.StringIO(report), float_precision="round_trip", converters={"group": str})
    pd.testing.assert_frame_equal(pd.DataFrame(run.particle_series()), printed, check_dtype=False)


def test_frame_has_particles_apart_from_drops(run):
    frame = run[-1]
    assert (len(frame.drops), len(frame.particles)) == (1, 2)
    assert [particle.group for particle in frame.particles] == ["", "beads"]
    disc = frame.particles[1]
    assert np.hypot(*(disc.position - disc.centroid).T) == pytest.approx(0.3, abs=1e-14)
    assert disc.angle == pytest.approx(0.1 * disc.spin, rel=0.05)
    assert frame.attrs["area_fraction"] == pytest.approx(np.pi * (0.16 + 0.125 + 0.09) / 8)
    assert frame.area_fraction_profile()[1].mean() == pytest.approx(frame.attrs["area_fraction"], rel=1e-3)
    assert len(frame.plot().collections) == 3


def test_paraview_cells_name_the_particles(run):
    kind, drop, particle = (run[-1][f"VTKHDF/CellData/{name}"] for name in ("kind", "drop", "particle"))
    cells = set(zip(kind, drop, particle, strict=True))
    assert cells == {(0, 0, -1), (3, -1, 0), (3, -1, 1), (2, -1, -1)}
    assert run[-1]["VTKHDF/Connectivity"].max() == len(run[-1]["VTKHDF/Points"]) - 1


def test_run_without_particles_has_none(box):
    assert open_run(box)[0].particles == []
    assert open_run(box).particle_series() == {}
