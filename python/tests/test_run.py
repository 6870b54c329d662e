import io
import shutil
import time

import numpy as np
import pandas as pd
import pytest

from dropflow import DamagedSnapshotError, Frame, open_run, open_sweep


def assert_same(table, report):
    printed = pd.read_csv(io.StringIO(report), float_precision="round_trip", converters={"stop_reason": str})
    pd.testing.assert_frame_equal(pd.DataFrame(table), printed, check_dtype=False, rtol=1e-12, atol=1e-14)


@pytest.mark.parametrize("name", ["channel", "box"])
def test_series_are_those_of_the_report(name, request, command):
    folder = request.getfixturevalue(name)
    run = open_run(folder)
    assert_same(run.series(), command("report", folder))
    assert_same(run.drop_series(), command("report", folder, "--drops"))
    assert_same([run.summary(after=0.03)], command("report", folder, "--after", "0.03"))


def test_sweep_has_a_row_for_each_case(sweep, command):
    cases = open_sweep(sweep)
    assert [run[0].attrs["capillary"] for run in cases.values()] == [0.2, 0.4]
    printed = pd.read_csv(io.StringIO(command("report", sweep)), dtype=str)
    assert list(cases) == list(printed["case"])
    assert_same(cases.table(), command("report", sweep))
    assert_same(cases.table(after=0.1), command("report", sweep, "--after", "0.1"))


def test_case_that_has_not_started_has_no_numbers(sweep, tmp_path):
    cases = open_sweep(shutil.copytree(sweep, tmp_path / "copy"))
    shutil.rmtree(cases.folder / next(iter(cases)))
    assert "case_000" in cases
    assert "case_002" not in cases
    runs = dict(cases.items())
    assert (len(runs["case_000"]), runs["case_000"].series(), runs["case_001"][-1].time) == (0, {}, 0.5)
    with pytest.warns(UserWarning, match="holds no run"):
        table = cases.table()
    np.testing.assert_array_equal(table["time"], [np.nan, 0.5])
    np.testing.assert_array_equal(table["flow.capillary"], [0.2, 0.4])
    shutil.copytree(sweep / "case_000", cases.folder / "case_000")
    runs["case_000"].refresh()
    assert runs["case_000"][-1].time == 0.5


def test_frames_by_index_and_time(channel):
    run = open_run(channel)
    assert [frame.step for frame in run] == list(range(len(run)))
    assert (run[0].time, run.at(0.25 + 1e-9).time, run.at(-1).time, run.at(9).time) == (0, 0.25, 0, 0.5)
    assert run[-1].attrs["stop_reason"] == "end"
    assert np.all(np.diff(run.times) > 0)


def test_damaged_snapshots_are_named_and_skipped(channel, tmp_path):
    whole = open_run(shutil.copytree(channel, tmp_path / "copy"))
    cut, flipped = whole[1].path, whole[2].path
    cut.write_bytes(cut.read_bytes()[:5000])
    data = bytearray(flipped.read_bytes())
    data[-1000] ^= 1
    flipped.write_bytes(data)
    with pytest.warns(UserWarning) as caught:
        run = open_run(whole.folder)
    assert [cut.name in str(caught[0].message), flipped.name in str(caught[1].message)] == [True, True]
    assert list(run.series()["step"]) == [0, *range(3, len(whole))]
    with pytest.warns(UserWarning, match="damaged"):
        assert list(whole.series()["step"]) == [0, *range(3, len(whole))]
    with pytest.raises(DamagedSnapshotError):
        Frame(flipped)["drops/position"]


@pytest.mark.parametrize(("step", "indexed"), [(0, True), (1, True), (1, False)])
def test_snapshot_of_another_run_is_named_and_skipped(step, indexed, channel, box, tmp_path):
    before = open_run(shutil.copytree(channel, tmp_path / "copy"))
    stranger = shutil.copy(open_run(box)[step].path, before.folder)
    if not indexed:
        (before.folder / "run.hdf.series").unlink()
    own = [k for k in range(len(before)) if k != step]
    with pytest.warns(UserWarning, match=f"{stranger} belongs to another run"):
        assert [frame.step for frame in open_run(before.folder)] == own
    with pytest.warns(UserWarning, match=f"{stranger} belongs to another run"):
        assert list(before.series()["step"]) == own


def test_folder_without_a_run_says_so(tmp_path, sweep):
    with pytest.raises(FileNotFoundError, match="holds no run"):
        open_run(tmp_path)
    with pytest.raises(FileNotFoundError, match="open_sweep"):
        open_run(sweep)


@pytest.mark.filterwarnings("error:skipping")
def test_run_that_is_being_written(live):
    deadline = time.monotonic() + 120
    while not (live / "job.toml").exists() and time.monotonic() < deadline:
        time.sleep(0.01)
    run = open_run(live)
    first = len(run)
    while len(run) < first + 5 and time.monotonic() < deadline:
        run.refresh()
        assert all(frame["drops/area"] == pytest.approx(np.pi / 4, rel=1e-3) for frame in run[-1:])
    assert list(run.series()["step"][: first + 5]) == list(range(first + 5))
