"""Checking, running and resuming jobs and sweeps."""

import math
import shutil
import signal
import subprocess
import threading
import warnings
from collections.abc import Iterable, Mapping
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import IO, Any

from dropflow._job import Job, job_file
from dropflow._program import STOPPED, JobError, check_status, find_program, flag, output_of, sort_messages
from dropflow._progress import Bar
from dropflow._run import Run
from dropflow._sweep import Sweep


def check(
    job: Job, overrides: Mapping[str, Any] | None = None, *, plot: str | PathLike[str] | None = None
) -> str:
    """Raise JobError with every fault of a job, or return its size in words. `plot` draws the start."""
    with job_file(job) as file:
        arguments = ["check", *file.settings(overrides), *flag("plot", plot), "--", str(file.path)]
        with output_of(arguments, JobError) as printed:
            return file.in_users_terms(printed.read())


def run(
    job: Job,
    folder: str | PathLike[str],
    overrides: Mapping[str, Any] | None = None,
    *,
    ranks: int = 1,
    threads: int | None = None,
    resume: bool = False,
    overwrite: bool = False,
    wall_time: float | None = None,
    progress: bool | None = None,
) -> Run:
    """Run a job into a folder, and return the run.

    The job is the path of a job file, or a dictionary of the same keys, in which an array or a DataFrame
    may stand for a file of `points` or a `table`. `overrides` is like {"time.end": 10}.
    More than one rank needs mpirun.
    After `wall_time` seconds the run saves and returns, with a warning. An interrupt saves it too.
    By default, progress is shown in a notebook and on a terminal.

    A faulty job or folder raises JobError, and a run that fails raises RunError.
    """
    options = run_flags(folder, threads, resume, overwrite, wall_time)
    with job_file(job) as file:
        simulate([*options, *file.settings(overrides), "--", str(file.path)], ranks, Bar(progress, 1))
    return Run(folder)


def run_sweep(
    job: Job,
    folder: str | PathLike[str],
    axes: Mapping[str, Iterable[Any]],
    overrides: Mapping[str, Any] | None = None,
    *,
    ranks: int = 1,
    threads: int | None = None,
    resume: bool = False,
    overwrite: bool = False,
    wall_time: float | None = None,
    progress: bool | None = None,
) -> Sweep:
    """Run a job for every combination of some keys' values, as in {"flow.capillary": [0.1, 0.2]}.

    The rest is as for `run`. With `resume`, finished cases are kept and new values are added.
    If a case fails, the others still run before RunError is raised, and `open_sweep` reads them.
    """
    if not axes:
        raise JobError("a sweep needs at least one key with its values")
    for key, values in axes.items():
        if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
            raise JobError(f"{key}: expected a list of the values to sweep")
    lists = {key: list(values) for key, values in axes.items()}
    options = run_flags(folder, threads, resume, overwrite, wall_time)
    with job_file(job) as file:
        arguments = [*options, *file.settings(overrides), *file.axes(lists), "--", str(file.path)]
        simulate(arguments, ranks, Bar(progress, math.prod(map(len, lists.values()))))
    return Sweep(folder)


def resume(
    folder: str | PathLike[str],
    overrides: Mapping[str, Any] | None = None,
    *,
    ranks: int = 1,
    threads: int | None = None,
    wall_time: float | None = None,
    progress: bool | None = None,
) -> Run:
    """Go on with the run in a folder, by the job that it keeps. `overrides` may give a later "time.end"."""
    if Path(folder, "cases.csv").exists():
        raise JobError(f"{folder} holds a sweep; call run_sweep again, with resume=True")
    return run(
        Path(folder, "job.toml"),
        folder,
        overrides,
        ranks=ranks,
        threads=threads,
        resume=True,
        wall_time=wall_time,
        progress=progress,
    )


def run_flags(
    folder: str | PathLike[str], threads: int | None, resume: bool, overwrite: bool, wall_time: float | None
) -> list[str]:
    return [
        *flag("output", folder),
        *flag("threads", threads),
        *flag("resume", bool(resume)),
        *flag("overwrite", bool(overwrite)),
        *flag("wall-time", None if wall_time is None else f"{wall_time:f}s"),
        *flag("progress", "250ms"),
    ]


def launcher(ranks: int) -> list[str]:
    if ranks < 1 or ranks != int(ranks):
        raise JobError(f"ranks must be a whole number from 1 on, not {ranks}")
    if ranks == 1:
        return []
    mpirun = shutil.which("mpirun")
    if mpirun is None:
        raise FileNotFoundError("more than one rank needs mpirun, which is not on PATH")
    return [mpirun, "-n", str(int(ranks))]


def simulate(arguments: list[str], ranks: int, bar: Bar) -> None:
    command, pipe = [*launcher(ranks), find_program(), "run", *arguments], subprocess.PIPE
    said: list[str] = []
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe, encoding="utf-8", errors="replace"
    ) as process:
        assert process.stdout and process.stderr
        counter = threading.Thread(target=count_cases, args=(process.stdout, bar))
        counter.start()
        try:
            for line in process.stderr:
                if not bar.take(line):
                    warned, message = sort_messages([line])
                    said.append(message)
                    for warning in warned:
                        warnings.warn(warning, stacklevel=3)
        except BaseException:  # an interrupt, above all
            stop(process)
            raise
        finally:
            counter.join()
            bar.close(finished=process.wait() == 0)
    # After a rank has failed, mpirun adds notes of its own under a rule.
    message = "\n".join(filter(None, said))
    if not message.startswith("-----"):
        message = message.partition("\n-----")[0]
    if process.returncode == STOPPED:
        warnings.warn(message, stacklevel=3)
    else:
        check_status(process.returncode, message, JobError)


def count_cases(summaries: IO[str], bar: Bar) -> None:
    """A sweep prints an empty line before the summary of each case."""
    for line in summaries:
        if not line.strip():
            bar.cases_done += 1


def stop(process: subprocess.Popen[str]) -> None:
    """Have the run save its last step, and wait for that. A second interrupt ends it at once."""
    assert process.stderr
    process.send_signal(signal.SIGUSR1)
    with suppress(KeyboardInterrupt):
        process.stderr.read()
        process.wait()
    process.terminate()
    try:
        process.wait(timeout=5)
    except subprocess.TimeoutExpired:
        process.kill()
