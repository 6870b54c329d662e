"""Check with h5py alone that snapshots have the names, types and meanings of docs/output.md."""

import sys

import h5py
import numpy as np
from numpy.testing import assert_allclose


def check_attributes(file):
    attrs = file.attrs
    drive = {"mean_velocity": (2,), "pressure_gradient": (2,)}
    if "flow_rate" in attrs:
        drive = {"flow_rate": (), "pressure_gradient": ()}
    numbers = dict.fromkeys(["time", "capillary", "relative_viscosity", "min_gap"], ())
    for name, shape in (numbers | drive | {"box": (2,), "drop_stress": (2, 2)}).items():
        assert (attrs[name].dtype, attrs[name].shape) == (np.float64, shape), name
    for name in ["step", "velocity_solves", "gmres_iterations", "rejected_steps"]:
        assert isinstance(attrs[name], np.int64), name
    assert attrs["format_version"] in (1, 2)
    assert isinstance(attrs.get("stop_reason", ""), str)


def check_shapes(file):
    drops, solids = len(file["drops/offsets"]) - 1, len(file["solids/offsets"]) - 1
    points = file["drops/offsets"][-1]
    shapes = {
        "drops/position drops/velocity": (points, 2),
        "drops/curvature": (points,),
        "drops/area drops/surfactant_mass drops/deformation": (drops,),
        "drops/viscosity_ratio drops/perimeter drops/inclination": (drops,),
        "drops/centroid drops/body_force": (drops, 2),
        "solids/position": (file["solids/offsets"][-1], 2),
        "solids/force": (solids, 2),
        "solids/torque": (solids,),
    }
    for names, shape in shapes.items():
        for name in names.split():
            assert (file[name].dtype, file[name].shape) == (np.float64, shape), name
    covered = "covered" in file["drops"] and file["drops/covered"][()].any()
    assert ("concentration" in file["drops"]) == (covered or "elasticity" in file["restart"].attrs)


def check_drops(drops):
    for k in range(len(drops["area"])):
        rows = slice(*drops["offsets"][k : k + 2])
        z = drops["position"][rows] @ [1, 1j]
        dz = 2j * np.pi * np.fft.ifft(np.fft.fftfreq(len(z)) * np.fft.fft(z))
        assert_allclose((z.conj() * dz).imag.sum() / 2, drops["area"][k], rtol=1e-9)
        assert_allclose(abs(dz).sum(), drops["perimeter"][k], rtol=1e-9)
        assert_allclose(drops["curvature"][rows] @ abs(dz), 2 * np.pi, rtol=1e-6)
        if "concentration" in drops:
            assert_allclose(drops["concentration"][rows] @ abs(dz), drops["surfactant_mass"][k], rtol=1e-9)


def check_mesh(mesh):
    assert mesh.attrs["Type"] == b"UnstructuredGrid"
    assert mesh["NumberOfPoints"][0] == len(mesh["Points"]) == mesh["Connectivity"][()].max() + 1
    assert mesh["NumberOfCells"][0] == len(mesh["Types"]) == len(mesh["Offsets"]) - 1
    assert mesh["NumberOfConnectivityIds"][0] == len(mesh["Connectivity"]) == mesh["Offsets"][-1]


for path in sys.argv[1:]:
    with h5py.File(path) as snapshot:
        check_attributes(snapshot)
        check_shapes(snapshot)
        check_drops(snapshot["drops"])
        check_mesh(snapshot["VTKHDF"])
