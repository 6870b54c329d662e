"""Drops by their numbers, in a run in which two merge and then another breaks."""

import shutil
import subprocess

import numpy as np
import pytest

import dropflow

JOB = {
    "unbounded": {},
    "flow": {"capillary": 2, "velocity_gradient": [[0.3, 0], [0, -0.3]]},
    "drop": [
        {"x": "2*cos(s)", "y": "sin(s)*(0.06 + 0.9*cos(s)^2)*(1 + 0.25*cos(s))", "group": "long"},
        {"center": [0, 2.5], "radius": 0.5},
        {"center": [0.1, 3.42], "radius": 0.4},
    ],
    "breakup": {"neck": 0.1},
    "coalescence": {"gap": 0.03},
    "time": {"end": 1.5, "tolerance": 1e-4},
    "output": {"every": 0, "interval": 0.1},
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return dropflow.run(JOB, tmp_path_factory.mktemp("events"), threads=1)


def test_events_name_the_drops_that_frames_and_paraview_have(run):
    assert [(e.kind, e.parents, e.children) for e in run.events()] == [
        ("coalescence", (1, 2), (3,)),
        ("breakup", (0,), (4, 5)),
    ]
    last = run[-1]
    assert [(drop.number, drop.group) for drop in last.drops] == [(3, ""), (4, "long"), (5, "long")]
    assert set(last["VTKHDF/CellData/drop"]) == {3, 4, 5}
    assert last.field_at(*last["drops/centroid"].T, threads=1)["drop"].tolist() == [3, 4, 5]
    assert last.drop(3).position[:, 1].min() > 1
    with pytest.raises(KeyError, match="no drop 0"):
        last.drop(0)


def events_after(change, run, tmp_path, encoding="utf-8"):
    path = shutil.copytree(run.folder, tmp_path / "copy") / "events.csv"
    path.write_bytes(change(path.read_text()).encode(encoding))
    return dropflow.open_run(path.parent).events()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("change", "encoding"),
    [
        (lambda text: text.replace("\n", "\r\n") + "\r\n", "utf-8-sig"),
        (lambda text: text.replace(",", "\t").replace("\n", "\r"), "utf-16"),
        (lambda text: text.replace(",", ";").replace(".", ","), "utf-8"),
        (lambda text: text + "1.6,999,brea", "utf-8"),
    ],
)
def test_events_that_were_saved_again_read_alike(change, encoding, run, tmp_path):
    assert events_after(change, run, tmp_path, encoding) == run.events()


@pytest.mark.parametrize(
    ("change", "kept", "endings"),
    [
        (lambda text: text.replace("\n", "\n\n", 1), np.s_[:], ["not a whole row"]),
        (lambda text: text.replace("1 2,3", "1 ?,3"), np.s_[1:], ["not a whole row", "for new drop 3"]),
        (lambda text: text[: text.index("breakup")], np.s_[:1], ["for new drop 4 to 5"]),
        (lambda text: "", np.s_[:0], ["for new drop 3 to 5"]),
    ],
)
def test_damage_to_events_costs_only_its_row_and_is_named(change, kept, endings, run, tmp_path):
    with pytest.warns(UserWarning) as warned:
        assert events_after(change, run, tmp_path) == run.events()[kept]
    assert all(str(w.message).endswith(end) for w, end in zip(warned, endings, strict=True))


def test_tracks_and_means_cover_each_drops_life(run):
    broke = run.events()[1].time
    assert run.track(0)["time"][-1] < broke <= run.track(4)["time"][0]
    means = run.drop_means(after=0)
    area = dict(zip(means["drop"], means["area"], strict=True))
    assert (area[3], area[4] + area[5]) == pytest.approx((0.41 * np.pi, area[0]), rel=1e-8)
    assert list(run.drop_means(after=1.4)["drop"]) == [3, 4, 5]
    lives = max(np.ptp(run.track(number)["time"]) for number in range(6))
    assert run.displacement()["lag"][-1] == pytest.approx(lives)


def test_counts_and_sizes_over_time(run):
    steps = run.steps()
    changes = steps["step"][1:][np.diff(steps["drop_count"]) != 0]
    assert list(changes) == [event.step for event in run.events()]
    sizes = run.sizes(6)
    assert list(sizes["count"].reshape(-1, 6).sum(axis=1)) == list(run.series()["drop_count"])
    edges = np.linspace(0, sizes["radius"][0] + sizes["radius"][5], 7)
    assert list(sizes["count"][-6:]) == list(np.histogram(np.sqrt(run[-1]["drops/area"] / np.pi), edges)[0])
    assert run.sizes(1, after=1.4)["count_long"] == pytest.approx([2])


def test_view_follows_the_larger_child(run, command, tmp_path):
    larger = max(4, 5, key=lambda number: run.track(number)["area"][0])
    for number, time, followed in (0, 1.5, larger), (2, 1.5, 3), (3, 0, 1):
        command("plot", run.folder, f"--follow={number}", f"--times={time}", "-o", tmp_path / "a.svg")
        assert f"following drop {followed}<" in (tmp_path / "a.svg").read_text()
    with pytest.raises(subprocess.CalledProcessError):
        command("plot", run.folder, "--follow=6", "-o", tmp_path / "a.svg")
