"""Run dropflow's jobs, and read their output.

>>> result = run({"domain": {"size": [8, 8]}, ...}, "folder")  # or open_run("folder")
>>> result.at(2.0).drops[0].position  # an array of shape (points, 2)
>>> pandas.DataFrame(result.series())  # the columns of `dropflow report`
"""

from dropflow._events import Event
from dropflow._file import DamagedSnapshotError
from dropflow._frame import Drop, Frame, Particle
from dropflow._launch import check, resume, run, run_sweep
from dropflow._program import JobError, RunError
from dropflow._run import Run, open_run
from dropflow._sweep import Sweep, open_sweep

__version__ = "0.3.0"

__all__ = [
    "DamagedSnapshotError",
    "Drop",
    "Event",
    "Frame",
    "JobError",
    "Particle",
    "Run",
    "RunError",
    "Sweep",
    "check",
    "open_run",
    "open_sweep",
    "resume",
    "run",
    "run_sweep",
]
