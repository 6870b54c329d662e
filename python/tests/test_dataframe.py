import numpy as np
import pandas as pd
import pytest

import dropflow

DISCS = pd.DataFrame({"x": [-6, 1, 7, -2], "y": [1, -5, 6, 9], "r": [0.5, 0.625, 0.375, 0.25]})


def job(drop, **changes):
    return {"domain": {"size": [40, 40]}, "drop": [drop], "time": {"end": 0, "tolerance": 1e-4}} | changes


def circles(drop, folder):
    frame = dropflow.run(job(drop), folder, threads=1)[-1]
    return np.c_[frame["drops/centroid"][:, :2], np.sqrt(frame["drops/area"] / np.pi)]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "table",
    [
        DISCS[["y", "x", "r"]],
        DISCS.assign(note=["a, b", "#2", None, "two\nlines"], gap=np.nan)[["note", "r", "gap", "y", "x"]],
        DISCS.set_axis(["X (mm)", "Y (mm)", "Radius (mm)"], axis=1).iloc[:, ::-1].assign(**{"a, % b": 1}),
        DISCS.set_index("y"),
        DISCS.set_index("x", drop=False),
        DISCS.set_axis(list("abcd")).convert_dtypes(),
        pd.DataFrame(DISCS.to_numpy()),
    ],
    ids=["swapped", "among others", "units", "y as index", "x also as index", "labelled", "unnamed"],
)
def test_table_goes_by_its_names(table, tmp_path):
    np.testing.assert_allclose(circles({"table": table}, tmp_path), DISCS, atol=1e-9)


def test_points_go_by_their_names(tmp_path):
    s = np.linspace(0, 2 * np.pi, 32, endpoint=False)
    points = pd.DataFrame({"s": s, "y": 3 + np.sin(s), "x": -5 + 4 * np.cos(s)})
    np.testing.assert_allclose(circles({"points": points}, tmp_path), [[-5, 3, 2]], atol=1e-6)


@pytest.mark.parametrize(
    ("drop", "message"),
    [
        ({"table": DISCS.rename(columns={"r": "diameter"})}, "a diameter must be halved"),
        ({"table": DISCS.set_axis(list("abc"), axis=1)}, "does not name x, y and r"),
        ({"points": DISCS[["r", "x"]]}, "names x and no y"),
        ({"table": pd.concat([DISCS, DISCS.sum().to_frame("Total").T])}, ":6: .*Total.* a summary"),
        ({"table": DISCS.convert_dtypes().reindex(range(5))}, ":6: .*finite"),
        ({"table": DISCS.assign(x=DISCS.x + 1j)}, "drop.0.table"),
        ({"radius": 1, "center": DISCS}, "cannot hold a DataFrame"),
    ],
)
def test_table_that_leaves_doubt_is_refused(drop, message):
    with pytest.raises(dropflow.JobError, match=message):
        dropflow.check(job(drop))


def test_series_and_index_serve_as_lists(tmp_path):
    log = pd.DataFrame({"t": [0, 1, 4], "rate": [1.5, 2.0, 0]})
    for k, times in enumerate([log["t"], log.set_index("t").index]):
        flow = {"shear_rate": {"times": times, "values": log["rate"]}}
        run = dropflow.run(job({"radius": 1}, flow=flow), tmp_path / str(k), threads=1)
        assert run.summary()["shear_rate"] == 1.5
    flow = {"shear_rate": {"times": pd.to_timedelta(log["t"], unit="s"), "values": log["rate"]}}
    with pytest.raises(dropflow.JobError, match="cannot hold a Timedelta"):
        dropflow.check(job({"radius": 1}, flow=flow))


def test_a_row_gives_a_centre_by_its_labels(tmp_path):
    drop = {"center": DISCS.loc[1, ["y", "x"]], "radius": DISCS.r[1], "group": np.str_("a")}
    np.testing.assert_allclose(circles(drop, tmp_path), [[1, -5, 0.625]], atol=1e-9)
