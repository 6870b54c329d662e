import numpy as np
import pytest

import dropflow
from dropflow._table import report


def test_types_follow_the_columns_not_their_values(box):
    series = dropflow.open_run(box).series()
    assert [series[name].dtype.kind for name in ("capillary", "step", "stop_reason")] == ["f", "i", "U"]


def test_mean_is_over_time_and_a_short_run_warns(channel):
    run = dropflow.open_run(channel)
    t, stress = (run.steps()[name] for name in ("time", "normal_stress_difference"))
    with pytest.warns(UserWarning, match="too short"):
        summary = run.summary(after=0, errors=True)
    assert summary["normal_stress_difference"] == pytest.approx(np.diff(t) @ (stress[1:] + stress[:-1]))
    assert 0 < summary["normal_stress_difference_error"] < np.ptp(stress)
    assert list(run.drop_means(0.1)["area"]) == pytest.approx([0.16 * np.pi, 0.09 * np.pi])
    with pytest.raises(ValueError, match="ends at t = 0.5"):
        run.summary(after=1)


def test_a_frames_profile_takes_no_solve(channel, monkeypatch):
    tables = []

    def recorded(path, **flags):
        tables.append(report(path, **flags))
        return tables[-1]

    monkeypatch.setattr("dropflow._frame.report", recorded)
    dropflow.open_run(channel)[-1].area_fraction_profile(bins=10)
    assert np.isnan(tables[0]["velocity_x"]).all()


def test_profile_from_the_last_time_on_is_the_last_frames(channel):
    run = dropflow.open_run(channel)
    y, fraction = run[-1].area_fraction_profile(bins=10)
    profile = run.profile(10, after=0.5)
    np.testing.assert_allclose(profile["y"], y, atol=1e-12)
    np.testing.assert_allclose(profile["area_fraction"], fraction, atol=2e-5)
    assert 2 * profile["velocity_x"].mean() == pytest.approx(0.1, abs=1e-4)


def test_plain_fluid_has_only_a_loss_modulus(tmp_path):
    job = {
        "constants": {"omega": 3},
        "channel": {"length": 2, "bottom": 0, "top": 1, "top_velocity": "1 + sin(omega*t)"},
        "time": {"end": 5, "tolerance": 1e-4, "max_step": 0.4},
    }
    run = dropflow.run(job, tmp_path, threads=1)
    moduli = run.harmonic("omega", after=0)
    assert moduli["periods"] == [2]
    assert [*moduli["storage_modulus"], *moduli["loss_modulus"]] == pytest.approx([0, 3], abs=1e-5)


def test_displacement_and_sizes_of_a_sweep(sweep):
    cases = dropflow.open_sweep(sweep)
    displacement = cases.displacement()
    assert set(displacement["flow.capillary"]) == {0.2, 0.4}
    assert np.all((displacement["msd_y"] > 0) == (displacement["lag"] > 0))
    sizes = cases.sizes(5)
    assert list(sizes["count"]) == [0, 0, 0, 1, 1] * 2
    np.testing.assert_allclose(sizes["mean_radius"][:5], [np.nan] * 3 + [0.3, 0.4])
    np.testing.assert_allclose(sizes["area_share"][3:5], [0.36, 0.64])
