"""Compare what ParaView shows of the run in TestParaViewOpensTheSeries with its job and its report."""

import csv
import subprocess
import sys

import numpy as np
from numpy.testing import assert_allclose
from paraview import servermanager, simple
from vtkmodules.numpy_interface.dataset_adapter import WrapDataObject

DROP, SOLID, WALL = range(3)

folder = sys.argv[1]
report = subprocess.check_output(["dropflow", "report", folder, "--drops"], text=True)
rows = list(csv.DictReader(report.splitlines()))

series = simple.OpenDataFile(f"{folder}/run.hdf.series")
assert_allclose(list(series.TimestepValues), [0, 0.02, 0.04, 0.05], atol=1e-15)
sized = simple.CellSize(Input=series)

for time in series.TimestepValues:
    sized.UpdatePipeline(time)
    grid = WrapDataObject(servermanager.Fetch(sized))
    area, kind, drop = (np.array(grid.CellData[name]) for name in ("Area", "kind", "drop"))
    # Triangles that overlapped, or spilled out of the concave drop, would add area.
    drops = [row for row in rows if float(row["time"]) == time]
    assert len(drops) == 2
    for row in drops:
        assert_allclose(area[drop == int(row["drop"])].sum(), float(row["area"]), rtol=5e-3)
    assert_allclose(area[kind == SOLID].sum(), np.pi * 0.3**2, rtol=5e-3)
    assert area[kind == WALL].sum() > 6 * 0.2

    first = slice(int(drops[0]["points"]))
    points = np.array(grid.Points)[first]
    assert_allclose(points[:, 0].mean(), float(drops[0]["centroid_x"]) - 60, atol=1e-2)
    assert_allclose(
        np.array(grid.PointData["concentration"])[first].max(), float(drops[0]["concentration_max"])
    )
    assert_allclose(
        np.array(grid.PointData["velocity"])[first, 0].mean(),
        float(drops[0]["centroid_velocity_x"]),
        rtol=0.2,
    )
    if time == 0:
        assert_allclose(np.array(grid.PointData["curvature"])[first], 2, rtol=1e-8)

# The images of the field, against its table at the places where ParaView puts their nodes.
images = simple.OpenDataFile("flow.hdf.series")
assert list(images.TimestepValues) == list(series.TimestepValues)
for time in images.TimestepValues:
    images.UpdatePipeline(time)
    image = servermanager.Fetch(images)
    assert image.GetDimensions() == (61, 21, 2)
    nodes = range(5, image.GetNumberOfPoints(), 37)
    np.savetxt("nodes.txt", [image.GetPoint(node)[:2] for node in nodes])
    command = ["dropflow", "field", folder, "--times", repr(time), "--at", "nodes.txt"]
    lines = subprocess.check_output(command, text=True).splitlines()
    table = np.genfromtxt(lines, delimiter=",", names=True, filling_values=0)
    shown = WrapDataObject(image).PointData
    assert_allclose(np.array(shown["velocity"])[nodes, :2].T, [table["u"], table["v"]], atol=1e-6)
    off_walls = np.abs(table["y"]) < 0.99
    for name in ("pressure", "vorticity", "drop", "solid"):
        assert_allclose(np.array(shown[name])[nodes][off_walls], table[name][off_walls], atol=1e-4)

print(f"checked {len(series.TimestepValues)} times")
