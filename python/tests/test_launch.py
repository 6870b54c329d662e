import os
import signal
import threading
import time

import numpy as np
import pytest

import dropflow


def job(**changes):
    return {
        "channel": {"length": 3, "bottom": -1, "top": 1},
        "flow": {"pressure_gradient": np.float32(-2)},
        "drop": [{"center": np.array([1, 0.2]), "radius": 0.4, "group": 'a "b" \\ é'}],
        "time": {"end": 0.05, "tolerance": 1e-4, "max_step": None},
        "numerics": {"window": "kaiser-bessel", "refine": True},
    } | changes


def test_dictionary_with_arrays_runs_and_resumes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    s = np.linspace(0, 2 * np.pi, 32, endpoint=False)
    np.savetxt("disc.txt", 0.1 * np.c_[np.cos(s), np.sin(s)])
    shapes = job(
        drop=[{"points": np.c_[1 + 0.5 * np.cos(s), 0.3 * np.sin(s)], "group": "=1"}],
        particle=[{"table": [[2.2, 0.5, 0.2]]}],
        solid=[{"points": "disc.txt", "center": (2.2, -0.5)}],
    )
    assert "1 drop and 1 particle" in dropflow.check(shapes)
    run = dropflow.run(shapes, "-out", threads=1)
    assert run.drop_series()["area"][0] == pytest.approx(0.15 * np.pi, rel=1e-6)
    assert (run.drop_series()["group"][0], run[-1].time) == ("=1", 0.05)
    assert dropflow.run(shapes, "-out", {"time.end": 0.06}, resume=True, threads=1)[-1].time == 0.06
    run = dropflow.resume(run.folder, {"time.end": 0.07}, threads=1)
    assert list(run.steps()["step"]) == list(range(run[-1].step + 1))
    assert (run.steps()["time"][-1], run.steps()["stop_reason"][-1]) == (0.07, "end")
    with pytest.raises(dropflow.JobError, match="already holds a run"):
        dropflow.run(shapes, "-out")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"flow": {"capilary": 1}}, '^flow.capilary: unknown key; did you mean "capillary"'),
        ({"drop": [{"radius": 2}]}, "^drop.0: .*touches"),
        ({"drop": [{"radius": 1j}]}, "drop.0.radius: a job cannot hold a complex"),
        ({"drop": [{"points": np.zeros((2, 9))}]}, r"drop.0.points: .*columns x,y; found the shape \(2, 9\)"),
        ({"drop": [{"points": [[0, 0], [1, np.nan]]}]}, "drop.0.points: row 1 is not finite"),
        ({"time": 3}, "time"),
    ],
)
def test_faulty_job_has_the_programs_message(changes, message, tmp_path):
    with pytest.raises(dropflow.JobError, match=message):
        dropflow.run(job(**changes), tmp_path / "out")
    with pytest.raises(dropflow.JobError, match=message):
        dropflow.check(job(**changes))
    assert not (tmp_path / "out").exists()


def test_ranks_show_progress_and_refuse_once(tmp_path, capsys):
    run = dropflow.run(job(), tmp_path / "out", ranks=2, threads=1, progress=True)
    shown = capsys.readouterr().err
    assert run[-1].drops[0].group == 'a "b" \\ é'
    assert "\r  0% |" in shown and "t = 0 of 0.05" in shown and "\r100% |" in shown
    with pytest.raises(dropflow.JobError, match="--overwrite$"):
        dropflow.run(job(), tmp_path / "out", ranks=2, threads=1)


def test_sweep_runs_and_gains_cases(tmp_path, capsys):
    axes = {"flow.capillary": np.array([0.1, 0.2]), "time.method": ["bdf"], "drop.0.center": [(1, 0.1)]}
    dropflow.run_sweep(job(), tmp_path, axes, threads=1, progress=True)
    assert "case 1 of 2" in capsys.readouterr().err
    sweep = dropflow.run_sweep(job(), tmp_path, axes | {"flow.capillary": [0.2, 0.3]}, resume=True, threads=1)
    table = sweep.table(after=0)
    assert list(table["flow.capillary"]) == list(table["capillary"]) == [0.1, 0.2, 0.3]
    assert list(table["time.method"]) == ["bdf"] * 3
    assert list(sweep.profile(2, frames=1)["flow.capillary"]) == [0.1, 0.1, 0.2, 0.2, 0.3, 0.3]
    with pytest.raises(dropflow.JobError, match="run_sweep"):
        dropflow.resume(tmp_path)


def test_interrupt_and_wall_time_save_the_run(tmp_path):
    def interrupt():
        while not (tmp_path / "step_00000001.hdf").exists() and not ended.is_set():
            time.sleep(0.01)
        if not ended.is_set():
            os.kill(os.getpid(), signal.SIGINT)

    # A shell's background job ignores SIGINT, and Python then installs no handler.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    ended = threading.Event()
    threading.Thread(target=interrupt).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            dropflow.run(job(), tmp_path, {"time.end": 1e4, "time.max_step": 0.01}, threads=1)
    finally:
        ended.set()
        signal.signal(signal.SIGINT, inherited)
    assert dropflow.open_run(tmp_path).summary()["stop_reason"] == "signal"
    with pytest.warns(UserWarning, match="^stopped"):
        assert dropflow.resume(tmp_path, threads=1, wall_time=0.2)[-1].time < 1e4


def test_failure_raises(tmp_path):
    covered = {"surfactant": {"elasticity": 0.2}, "flow": {"capillary": 100, "flow_rate": 20}}
    with pytest.raises(dropflow.RunError, match="(?s)surface tension.*The last good state"):
        dropflow.run(job(**covered), tmp_path, {"drop.0.concentration": 4.9, "time.end": 5}, threads=1)


def test_field_is_poiseuilles(tmp_path):
    frame = dropflow.run(job(), tmp_path, {"time.end": 0, "time.tolerance": 1e-6}, threads=1)[0]
    x, y = np.linspace(-3, 3, 4), np.array([[-0.9], [0.2], [0.7]])
    u, v = frame.velocity_at(x, y, threads=1)
    np.testing.assert_allclose(u, np.broadcast_to(1 - y**2, (3, 4)), atol=1e-6)
    np.testing.assert_allclose(v, 0, atol=1e-6)
    assert frame.velocity_at(0, 0.5)[0] == pytest.approx(0.75, abs=1e-6)
    flow = frame.field_at([1, 1, 1, 1], [0.2, 0.9, 1.05, 0.2])
    assert (list(flow["drop"]), list(flow["solid"])) == ([0, -1, -1, 0], [-1, -1, 1, -1])
    assert flow["pressure"][0] - flow["pressure"][1] == pytest.approx(2.5, abs=1e-5)
    assert np.isnan(flow["vorticity"][2])
    with pytest.raises(ValueError, match="finite"):
        frame.velocity_at(np.nan, 0)
