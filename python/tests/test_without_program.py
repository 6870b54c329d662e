"""Frames and their series need only the output files, and give what the program gives."""

import json
from pathlib import Path

import pandas as pd
import pytest

import dropflow
from dropflow import _program

SAVED = Path(__file__).parents[2] / "test/endtoend/testdata"

BRIEF = """
time = { end = 0.2, tolerance = 1e-4 }
output = { every = 0, interval = 0.1 }
numerics = { window = "kaiser-bessel" }
"""
JOBS = {
    "given gradient, with groups and a particle": """
        channel = { length = 4, bottom = -1, top = 1 }
        flow = { pressure_gradient = -4 }
        drop = [
          { center = [1, 0.3], radius = 0.5, viscosity_ratio = 9, group = "a", surfactant.elasticity = 0.1 },
          { center = [2.2, 0], radius = 0.3 },
        ]
        particle = [{ center = [3.3, 0], radius = 0.3 }]
        """,
    "given gradient, with a sliding wall": """
        channel = { length = 4, bottom = -1, top = 1, top_velocity = 3 }
        flow = { pressure_gradient = -1 }
        drop = [{ radius = 0.5 }]
        """,
    "given stress": "domain = { size = [4, 4] }\nflow = { shear_stress = 2 }\ndrop = [{ radius = 1 }]",
    "plane": "unbounded = {}\nflow = { shear_rate = 1 }\ndrop = [{ radius = 1 }]",
}


@pytest.fixture(autouse=True)
def no_program(monkeypatch, tmp_path_factory):
    """Empty PATH, and hide the clone, where the package would find the program that `make` built."""
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(_program, "__file__", str(tmp_path_factory.mktemp("site") / "a/b/_program.py"))


@pytest.fixture(scope="module", params=["box", *sorted(path.name for path in SAVED.glob("format*")), *JOBS])
def folder(request, simulate):
    if request.param in JOBS:
        return simulate(JOBS[request.param] + BRIEF)
    if request.param.startswith("format"):
        return SAVED / request.param
    return request.getfixturevalue(request.param)


@pytest.fixture
def assert_reported(command):
    """Return a function that compares a table with the program's: its columns, their types and values."""

    def compare(table, *arguments):
        names, *rows = map(json.loads, command("report", "--json", *arguments).splitlines())
        printed = pd.DataFrame(rows, columns=names)
        if "flow.capillary" in printed:  # swept values are text there
            printed = printed.astype({"flow.capillary": float})
        pd.testing.assert_frame_equal(pd.DataFrame(table), printed, rtol=0, atol=0)

    return compare


def test_tables_are_those_of_the_report(folder, assert_reported):
    run = dropflow.open_run(folder)
    assert_reported(run.series(), folder)
    assert_reported(run.drop_series(), folder, "--drops")
    assert_reported([run.summary()], run[-1].path)


def test_sweep_is_that_of_the_report(simulate, assert_reported):
    sweep = simulate(JOBS["plane"] + BRIEF, "--sweep", "flow.capillary=0.2,0.4")
    cases = dropflow.open_sweep(sweep)
    assert_reported(cases.table(), sweep)


def test_frames_are_read_and_drawn(channel):
    frame = dropflow.open_run(channel).at(0.25)
    assert (len(frame.drops), len(frame.solids), len(frame.walls)) == (2, 0, 2)
    assert frame.plot().get_title() == "t = 0.25"


@pytest.mark.parametrize(
    "call", [lambda run: run.summary(after=0), lambda run: run[0].area_fraction_profile()]
)
def test_what_needs_the_program_says_so(call, channel):
    with pytest.raises(FileNotFoundError, match="needs the dropflow program"):
        call(dropflow.open_run(channel))
