"""The names of dropflow 0.1.0 need only the output files, and give what the program gives."""

import json
import shutil
from pathlib import Path

import numpy as np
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


@pytest.fixture(scope="module", params=["box", "format1", "format2", *JOBS])
def folder(request, simulate):
    if request.param in JOBS:
        return simulate(JOBS[request.param] + BRIEF)
    if request.param.startswith("format"):
        return SAVED / request.param
    return request.getfixturevalue(request.param)


@pytest.fixture
def assert_reported(command):
    """Return a function that compares a table with the program's: its columns, their types and values."""

    def compare(table, *arguments, tolerance=0.0):
        names, *rows = map(json.loads, command("report", "--json", *arguments).splitlines())
        printed = pd.DataFrame(rows, columns=names)
        if "flow.capillary" in printed:  # swept values are text there
            printed = printed.astype({"flow.capillary": float})
        pd.testing.assert_frame_equal(pd.DataFrame(table), printed, rtol=tolerance, atol=tolerance)

    return compare


def test_tables_are_those_of_the_report(folder, assert_reported):
    run = dropflow.open_run(folder)
    assert_reported(run.series(), folder)
    assert_reported(run.drop_series(), folder, "--drops")
    assert_reported([run.summary()], run[-1].path)
    after = run[-1].time / 3
    assert_reported([run.summary(after)], folder, "--after", str(after), tolerance=1e-12)


def test_sweep_is_that_of_the_report(simulate, assert_reported):
    sweep = simulate(JOBS["plane"] + BRIEF, "--sweep", "flow.capillary=0.2,0.4")
    cases = dropflow.open_sweep(sweep)
    assert_reported(cases.table(), sweep)
    assert_reported(cases.table(after=0.1), sweep, "--after", "0.1", tolerance=1e-12)
    with pytest.warns(UserWarning, match="ends at t = 0.2"):
        assert list(cases.table(after=1)) == ["case", "flow.capillary"]


@pytest.mark.parametrize("kept", [0, 3])
def test_snapshots_stand_in_for_missing_steps(kept, box, assert_reported, tmp_path):
    copy = shutil.copytree(box, tmp_path / "copy")
    lines = (copy / "steps.csv").read_text().splitlines(keepends=True)
    (copy / "steps.csv").write_text("".join(lines[: kept + 1]) + lines[kept + 1][:20])
    with pytest.warns(UserWarning, match=f"rows are missing, for step {kept}"):
        assert_reported([dropflow.open_run(copy).summary(0)], copy, "--after", "0", tolerance=1e-12)


def with_cell(lines, row, column, text):
    cells = lines[row].split(",")
    cells[column] = text
    return [*lines[:row], ",".join(cells), *lines[row:][1:]]


@pytest.mark.parametrize(
    ("damage", "warning"),
    [
        (lambda lines: [*lines[:2], "\n", *lines[2:]], "csv:3: skipping this line"),
        (lambda lines: with_cell(lines, 2, 0, "1e9"), "csv:3: skipping this row"),
        (lambda lines: with_cell(lines, -1, 0, "1e9"), "skipping this row"),
        (lambda lines: with_cell(lines, 2, 2, "oops"), "csv:3: flow_rate has no number"),
        (
            lambda lines: with_cell(
                [*lines, f"1e9,{lines[-1].split(',', 1)[1]}"], -1, 1, str(len(lines) - 1)
            ),
            "too late",
        ),
        (lambda lines: [*lines[:3], *lines[2:]], "csv:3: skipping this row, which repeats"),
        (lambda lines: [lines[0], *lines[:0:-1]], "out of its place"),
        (lambda lines: lines[1:], "csv:1: the header is missing"),
    ],
)
def test_damaged_steps_are_named_and_read_as_the_program_does(
    damage, warning, channel, assert_reported, tmp_path
):
    path = shutil.copytree(channel, tmp_path / "copy") / "steps.csv"
    path.write_text("".join(damage(path.read_text().splitlines(keepends=True))))
    with pytest.warns(UserWarning) as warned:
        means = dropflow.open_run(path.parent).summary(0)
    assert warning in str(warned[0].message)
    assert_reported([means], path.parent, "--after", "0", tolerance=1e-12)


def test_deleted_steps_are_named(box, tmp_path):
    copy = shutil.copytree(box, tmp_path / "copy", ignore=shutil.ignore_patterns("steps.csv"))
    with pytest.warns(UserWarning, match="steps.csv is missing"):
        dropflow.open_run(copy).summary(0)


def test_steps_of_another_run_are_named_and_left_out(channel, box, tmp_path):
    copy = shutil.copytree(box, tmp_path / "copy")
    shutil.copy(channel / "steps.csv", copy)
    with pytest.warns(UserWarning, match="snapshots alone"):
        assert dropflow.open_run(copy).summary(0) == pytest.approx(dropflow.open_run(box).summary(0))


def test_drive_that_varies_leaves_out_the_mean_viscosity(simulate):
    folder = simulate(JOBS["given stress"] + BRIEF, "--set", "flow.shear_stress=1 + t")
    with pytest.warns(UserWarning, match="depends on time"):
        means = dropflow.open_run(folder).summary(after=0)
    assert np.isnan(means["relative_viscosity"])
    assert means["shear_stress"] == pytest.approx(1.1)


def test_frames_are_read_and_drawn(channel):
    frame = dropflow.open_run(channel).at(0.25)
    assert (len(frame.drops), len(frame.solids), len(frame.walls)) == (2, 0, 2)
    assert frame.area_fraction_profile(8)[1].mean() == pytest.approx(frame.attrs["area_fraction"], rel=1e-4)
    assert frame.plot().get_title() == "t = 0.25"


def test_what_needs_the_program_says_so(channel):
    with pytest.raises(FileNotFoundError, match="needs the dropflow program"):
        dropflow.open_run(channel).summary(after=0, errors=True)
