"""The manual's own recipes measure what it says that they do."""

import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import dropflow

STUDIES = Path(__file__).parents[2] / "docs/studies.md"


@pytest.mark.parametrize("count", [5, 40])
def test_drop_free_layer_does_not_depend_on_the_length(count, monkeypatch, capsys):
    """The same drops, with gaps from 0.4 to 1.4, are dealt to short channels or to long ones."""
    random = np.random.default_rng(1)
    outlines = [
        random.choice([-1, 1]) * np.array([[0, 2 - gap], [0, 1.1 - gap]])
        for gap in random.permutation(np.linspace(0.4, 1.4, 400))
    ]
    frames = [
        SimpleNamespace(
            time=200,
            drops=[
                SimpleNamespace(group=g, position=o)
                for g in ("soft", "stiff")
                for o in outlines[k : k + count]
            ],
        )
        for k in range(0, len(outlines), count)
    ]
    monkeypatch.setattr(dropflow, "open_run", lambda _: frames)
    exec(re.search(r"## The drop-free layer.*?```python\n(.*?)```", STUDIES.read_text(), re.DOTALL)[1], {})
    assert [float(line.split()[-1]) for line in capsys.readouterr().out.splitlines()] == pytest.approx(
        [0.5, 0.5]
    )
