"""Real runs, made by the dropflow that `make` builds."""

import os
import subprocess
from pathlib import Path

import pytest

PROGRAM = Path(__file__).parents[2] / "dropflow"

CHANNEL = """
channel = { length = 4, bottom = -1, top = 1, bottom_velocity = -1, top_velocity = 1 }
flow = { capillary = 0.3, flow_rate = 0.1 }
surfactant = { elasticity = 0.2, peclet = 10 }
drop = [{ center = [0.1, 0.2], radius = 0.4, viscosity_ratio = 2 }, { center = [2, -0.3], radius = 0.3 }]
time = { end = 0.5, tolerance = 1e-6 }
output = { interval = 0.25 }
"""

BOX = """
domain = { size = [4, 4] }
flow = { mean_velocity = [1, 0] }
drop = [{ center = [42, 2], radius = 0.5 }]
solid = [{ radius = 0.6 }]
time = { end = 0.1, tolerance = 1e-5 }
"""


@pytest.fixture(scope="session", autouse=True)
def environment():
    """Put that program before any other, and let Open MPI run as root and with more ranks than cores."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PATH", str(PROGRAM.parent), prepend=os.pathsep)
        for name in "ALLOW_RUN_AS_ROOT", "ALLOW_RUN_AS_ROOT_CONFIRM", "MCA_rmaps_base_oversubscribe":
            patch.setenv(f"OMPI_{name}", "1")
        for name, value in {"mpi_yield_when_idle": "1", "btl": "^tcp,ofi,uct", "pml": "ob1"}.items():
            patch.setenv(f"OMPI_MCA_{name}", value)
        patch.setenv("OMPI_MCA_oob_tcp_if_include", "lo")
        patch.setenv("PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe")
        yield


@pytest.fixture(scope="session")
def command():
    """Return a function that runs dropflow and returns what it printed."""
    return lambda *arguments: subprocess.check_output([PROGRAM, *arguments], text=True, timeout=300)


@pytest.fixture(scope="session")
def simulate(command, tmp_path_factory):
    def run(job, *flags):
        folder = tmp_path_factory.mktemp("run")
        (folder / "job.toml").write_text(job)
        command("run", folder / "job.toml", "-o", folder / "out", "--quiet", "--threads", "1", *flags)
        return folder / "out"

    return run


@pytest.fixture(scope="session")
def channel(simulate):
    return simulate(CHANNEL)


@pytest.fixture(scope="session")
def box(simulate):
    return simulate(BOX)


@pytest.fixture(scope="session")
def sweep(simulate):
    return simulate(CHANNEL, "--sweep", "flow.capillary=0.2,0.4")


@pytest.fixture
def live(tmp_path):
    """The folder of a run that goes on for as long as the test does."""
    (tmp_path / "live.toml").write_text(BOX)
    arguments = [PROGRAM, "run", "live.toml", "--set", "time.end=1e4", "--threads", "1", "--quiet"]
    with subprocess.Popen(arguments, cwd=tmp_path) as process:
        yield tmp_path / "live"
        process.kill()
