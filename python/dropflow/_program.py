"""Calling the dropflow program, for runs, means, statistics and the field."""

import os
import shutil
import subprocess
import tempfile
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

BAD_INPUT, STOPPED = 2, 75  # exit statuses
PREFIX, WARNING = "dropflow: ", "dropflow: warning: "


class JobError(ValueError):
    """A job, an option or a folder is at fault, and nothing was changed. It has the program's messages."""


class RunError(RuntimeError):
    """The program failed as it worked. A run's last good state is in its folder."""


def find_program() -> str:
    """Return the dropflow on PATH, or else the one that `make` built in the clone that has this package."""
    clone = Path(__file__).resolve().parents[2]
    program = shutil.which("dropflow") or shutil.which(str(clone / "dropflow"))
    if program is None:
        raise FileNotFoundError(
            "this needs the dropflow program, which is not on PATH; "
            'install it, or add its folder to os.environ["PATH"]'
        )
    return program


def flag(name: str, value: object) -> list[str]:
    """Return the arguments that give a flag a value. None and False leave it out."""
    if value is None or value is False:
        return []
    name = name.replace("_", "-")
    if value is True:
        return [f"--{name}"]
    return [f"--{name}={os.fspath(value) if isinstance(value, os.PathLike) else value}"]


def sort_messages(lines: Iterable[str]) -> tuple[list[str], str]:
    """Return the program's warnings, and the rest of what it said."""
    warned, rest = [], []
    for line in lines:
        if line.startswith(WARNING):
            warned.append(line.removeprefix(WARNING).rstrip())
        else:
            rest.append(line.removeprefix(PREFIX).rstrip())
    return warned, "\n".join(rest).strip()


def check_status(status: int, message: str, refusal: type[ValueError]) -> None:
    if status == BAD_INPUT:
        raise refusal(message)
    if status != 0:
        raise RunError(message or f"dropflow ended with the status {status}")


@contextmanager
def output_of(arguments: list[str], refusal: type[ValueError] = ValueError) -> Iterator[IO[str]]:
    """Run the program to its end, pass on its warnings, and give what it printed, which may be long."""
    with tempfile.TemporaryFile("w+", encoding="utf-8") as printed:
        done = subprocess.run([find_program(), *arguments], stdout=printed, stderr=subprocess.PIPE)
        warned, message = sort_messages(done.stderr.decode(errors="replace").splitlines())
        for warning in warned:
            warnings.warn(warning, stacklevel=5)
        check_status(done.returncode, message, refusal)
        printed.seek(0)
        yield printed
