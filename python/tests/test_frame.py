import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from dropflow import open_run


def test_drops_are_the_circles_of_the_job(channel, box):
    frame = open_run(channel)[0]
    for drop, centre, radius in zip(frame.drops, [(0.1, 0.2), (2, -0.3)], [0.4, 0.3], strict=True):
        np.testing.assert_allclose(np.hypot(*(drop.position - centre).T), radius, rtol=1e-10)
        np.testing.assert_allclose(drop.curvature, 1 / radius, rtol=1e-8)
        np.testing.assert_allclose(drop.concentration, 1)
        assert drop.velocity.shape == drop.position.shape
    assert frame.solids == []
    assert [wall[:, 1].mean() for wall in frame.walls] == pytest.approx([-1, 1])
    frame = open_run(box)[0]
    assert (len(frame.solids), frame.walls, frame.drops[0].concentration) == (1, [], None)


def area_below(height, centre, radius):
    s = np.clip((height - centre) / radius, -1, 1)
    return radius**2 * (np.arcsin(s) + s * np.sqrt(1 - s * s))


def test_profile_of_circles(channel):
    y, fraction = open_run(channel)[0].area_fraction_profile(bins=16)
    edges = np.linspace(-1, 1, 17)
    filled = np.diff(area_below(edges, 0.2, 0.4) + area_below(edges, -0.3, 0.3))
    np.testing.assert_allclose(y, edges[:-1] + 1 / 16, atol=1e-12)
    np.testing.assert_allclose(fraction, filled / (4 / 8), atol=2e-6)


def test_profile_leaves_out_walls_and_solids(simulate):
    job = """
    channel = { length = "2*pi", bottom = "-1 + 0.2*sin(x)", top = 1 }
    drop = [{ center = [1, 0.2], radius = 0.5 }]
    solid = [{ center = [4, 0], radius = 0.4 }]
    time = { end = 0 }
    """
    _, fraction = open_run(simulate(job))[0].area_fraction_profile(bins=1)
    assert fraction[0] == pytest.approx(0.25 / (4 - 0.16), rel=5e-6)


def colours(frame, points):
    figure = Figure()
    canvas, ax = FigureCanvasAgg(figure), frame.plot(figure.subplots())
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1]
    return [pixels[int(y), int(x), :3].tobytes().hex() for x, y in ax.transData.transform(points)]


def test_plot_draws_periodic_images_and_walls(box, channel):
    drop, solid, fluid = "dcebf7", "cccccc", "ffffff"
    corners = [(1.8, 1.8), (-1.8, 1.8), (1.8, -1.8), (-1.8, -1.8)]
    assert colours(open_run(box)[0], [*corners, (0, 0), (1, 1)]) == [drop] * 4 + [solid, fluid]
    points = [(3.85, 0.2), (0.1, -1.07), (3.9, 1.07), (1, 0.8)]
    assert colours(open_run(channel)[0], points) == [drop, solid, solid, fluid]
