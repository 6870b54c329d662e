"""Repeats the paper's convergence study of the constriction, for docs/validation.md.

    PYTHONPATH=python python3 scripts/convergence.py FOLDER

It runs the `dropflow` on PATH in FOLDER, where finished runs are kept, draws convergence.png there
and prints the table of steps.
"""

import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray

from dropflow import Run, open_run

Points = NDArray[np.complex128]

CASES = {
    "λ = 0.5": ("constriction", 0.5),
    "λ = 2": ("constriction", 2),
    "λ = 0.5, surfactant": ("constriction-surfactant", 0.5),
}
SPACINGS = (0.0785, 0.0524, 0.0393, 0.0262, 0.0131)
TOLERANCES = {1e-6: "D--", 1e-8: "s-"}
TIMES = (1, 2, 3, 4, 5)


def simulate(folder: Path, case: str, tolerance: float, spacing: float | None) -> Run:
    """Runs a case at a fixed spacing or, without one, with refinement."""
    example, ratio = CASES[case]
    job, output = folder / f"{example}.toml", folder / f"{example}-{ratio}-{tolerance}-{spacing}"
    job.write_bytes(subprocess.check_output(["dropflow", "example", example]))
    numerics = f"{{spacing={spacing},refine=false}}" if spacing else "{refine=true}"
    settings = (
        f"drop.0.viscosity_ratio={ratio}",
        "time.method=ark4",
        f"time.tolerance={tolerance}",
        f"numerics={numerics}",
        "output.every=0",
    )
    command = ["dropflow", "run", str(job), "-o", str(output), "--resume", "--quiet"]
    subprocess.run(command + [f"--set={setting}" for setting in settings], check=True)
    return open_run(output)


def distance(points: Points, curve: Points) -> float:
    """The largest distance from the points to the trigonometric interpolant of a curve."""
    k = np.fft.fftfreq(len(curve), 1 / len(curve))
    modes = np.fft.fft(curve) / len(curve)
    alpha = 2 * np.pi / len(curve) * np.abs(points[:, None] - curve).argmin(axis=1)
    for _ in range(6):
        waves = np.exp(1j * np.outer(alpha, k))
        gap, tangent = waves @ modes - points, waves @ (1j * k * modes)
        alpha -= (gap / tangent).real
    return float(np.abs(gap).max())


def error(run: Run, reference: Run, time: float) -> float:
    got, want = (r.at(time).drops[0].position @ [1, 1j] for r in (run, reference))
    return distance(got, want)


def draw(folder: Path) -> None:
    figure, panels = plt.subplots(1, len(CASES), figsize=(10, 3.4), sharey=True, layout="tight")
    for axes, case in zip(panels, CASES, strict=True):
        reference = simulate(folder, case, 1e-10, None)
        for tolerance, style in TOLERANCES.items():
            runs = [simulate(folder, case, tolerance, spacing) for spacing in SPACINGS]
            for time in TIMES:
                axes.semilogy(
                    1 / np.array(SPACINGS),
                    [error(run, reference, time) for run in runs],
                    style,
                    color=f"C{time - 1}",
                    markersize=3,
                    linewidth=0.8,
                    label=f"t = {time}" if tolerance == min(TOLERANCES) else None,
                )
            axes.axhline(tolerance, color="grey", linestyle=style[1:], linewidth=0.6)
        axes.set(title=case, xlabel="1/Δs")
    panels[0].set_ylabel("largest error in position")
    panels[1].legend(frameon=False, ncols=2)
    figure.savefig(folder / "convergence.png", dpi=130)


def tabulate(folder: Path) -> None:
    case = next(iter(CASES))
    reference = simulate(folder, case, 1e-10, None)
    print("| Δs | tolerance | steps | rejected | solves | error |\n|---|---|---|---|---|---|")
    for spacing in (0.0393, 0.0262, 0.0131, 0.0049, None):
        for tolerance in TOLERANCES:
            run = simulate(folder, case, tolerance, spacing)
            last, worst = run[-1], max(error(run, reference, time) for time in TIMES)
            counts = (last.step, last.attrs["rejected_steps"], last.attrs["velocity_solves"])
            cells = (spacing or "refined", tolerance, *counts, f"{worst:.0e}")
            print("|", " | ".join(map(str, cells)), "|")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    destination = Path(sys.argv[1])
    destination.mkdir(parents=True, exist_ok=True)
    draw(destination)
    tabulate(destination)
