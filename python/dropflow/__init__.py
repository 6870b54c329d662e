"""Read dropflow's output.

>>> run = open_run("constriction")
>>> run.at(2.0).drops[0].position  # an array of shape (points, 2)
>>> pandas.DataFrame(run.series())  # the columns of `dropflow report`
"""

from dropflow._file import DamagedSnapshotError
from dropflow._frame import Drop, Frame, Particle
from dropflow._run import Run, open_run
from dropflow._sweep import Sweep, open_sweep

__all__ = ["DamagedSnapshotError", "Drop", "Frame", "Particle", "Run", "Sweep", "open_run", "open_sweep"]
