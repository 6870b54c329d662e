"""A job, from a dictionary to the file and the flags that the program takes."""

import json
import os
import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from dropflow._dataframe import as_csv, as_list, has_named_columns
from dropflow._program import JobError

Job = Mapping[str, Any] | str | os.PathLike[str]

NEWLINE = "\n"
# The keys that name files, and the columns of an array that stands for one.
FILE_KEYS = {"points": "x,y", "table": "x,y,r", "snapshot": ""}


class JobFile:
    """A job as a file. A dictionary and its arrays are written in a scratch folder.

    The TOML is written here, since --set and --sweep need single values, which TOML libraries do not give.
    """

    def __init__(self, job: Job, scratch: Path) -> None:
        self._scratch = scratch
        self._is_dictionary = isinstance(job, Mapping)
        if isinstance(job, Mapping):
            self.path = scratch / "job.toml"
            self.path.write_text("".join(self._sections(job)), encoding="utf-8")
        else:
            self.path = Path(job)

    def settings(self, overrides: Mapping[str, Any] | None) -> list[str]:
        return [f"--set={key}={self._value(value, key)}" for key, value in (overrides or {}).items()]

    def axes(self, axes: Mapping[str, Iterable[Any]]) -> list[str]:
        return [f"--sweep={key}={','.join(self._swept(v, key) for v in axes[key])}" for key in axes]

    def in_users_terms(self, message: str) -> str:
        """Take the scratch files out of a message, which has the key as well."""
        scratch = re.escape(f"{self._scratch}{os.sep}")
        return re.sub(rf"{scratch}job\.toml(:\d+)?: |{scratch}", "", message)

    def _sections(self, job: Mapping[str, Any]) -> Iterator[str]:
        """Yield the text of each section. What is none goes first, for the program to name."""
        for name, value in sorted(job.items(), key=lambda item: is_section(item[1])):
            if isinstance(value, Mapping):
                yield f"[{bare(name)}]\n{''.join(self._pairs(value, name, NEWLINE))}\n"
            elif is_section(value):
                for k, table in enumerate(value):
                    yield f"[[{bare(name)}]]\n{''.join(self._pairs(table, f'{name}.{k}', NEWLINE))}\n"
            elif value is not None:
                yield f"{bare(name)} = {self._value(value, name)}\n"

    def _pairs(self, table: Mapping[str, Any], key: str, end: str = "") -> Iterator[str]:
        for name, value in table.items():
            if value is not None:
                yield f"{bare(name)} = {self._value(value, f'{key}.{name}')}{end}"

    def _value(self, value: Any, key: str) -> str:
        if names_file(key):
            value = self._file(value, key)
        if hasattr(value, "tolist"):
            value = as_list(value)
        if isinstance(value, bool):
            return str(value).lower()
        if isinstance(value, int | float):
            return repr(value)
        if isinstance(value, str):
            return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
        if isinstance(value, Mapping):
            return "{ " + ", ".join(self._pairs(value, key)) + " }"
        if isinstance(value, list | tuple | range):
            return "[" + ", ".join(self._value(item, f"{key}.{k}") for k, item in enumerate(value)) + "]"
        raise JobError(f"{key}: a job cannot hold a {type(value).__name__}")

    def _swept(self, value: Any, key: str) -> str:
        text = self._value(value, key)
        if str(self._scratch) in text:
            raise JobError(f"{key}: arrays of points cannot be swept; save them, and sweep the files' names")
        is_word = re.fullmatch(r'"(?!(true|false|inf|nan)")[A-Za-z][\w-]*"', text)
        return text[1:-1] if is_word else text  # so that the table of cases has the word itself

    def _file(self, value: Any, key: str) -> str:
        """Return the path of a file, which a dictionary gives from the working folder, or of a table's."""
        if isinstance(value, str | os.PathLike):
            return str(Path(value).absolute() if self._is_dictionary else value)
        header = FILE_KEYS[key.rpartition(".")[2]]
        if not header:
            raise JobError(f"{key}: expected a path, such as run.folder or frame.path")
        path = self._scratch / (re.sub(r"[^\w.]", "_", key) + ".csv")
        if has_named_columns(value):
            path.write_text(as_csv(value), encoding="utf-8")
            return str(path)
        expected = f"{key}: expected a path, or an array of real numbers with the columns {header}"
        try:
            array = np.asarray(value).astype(float, casting="same_kind")
        except (TypeError, ValueError) as error:
            raise JobError(expected) from error
        if array.ndim != 2 or array.shape[1] != len(header.split(",")):
            raise JobError(f"{expected}; found the shape {array.shape}")
        if not np.isfinite(array).all():
            raise JobError(f"{key}: row {np.argwhere(~np.isfinite(array))[0, 0]} is not finite")
        np.savetxt(path, array, fmt="%.17g", delimiter=",", header=header, comments="")
        return str(path)


@contextmanager
def job_file(job: Job) -> Iterator[JobFile]:
    """Give a job's file for a while. A run keeps its own copy of all that it needs."""
    with tempfile.TemporaryDirectory(prefix="dropflow-") as scratch:
        file = JobFile(job, Path(scratch))
        try:
            yield file
        except JobError as error:
            raise JobError(file.in_users_terms(str(error))) from None


def names_file(key: str) -> bool:
    return key.rpartition(".")[2] in FILE_KEYS and "." in key and not key.startswith("constants.")


def is_section(value: Any) -> bool:
    is_list = isinstance(value, list | tuple) and len(value) > 0
    return isinstance(value, Mapping) or (is_list and all(isinstance(item, Mapping) for item in value))


def bare(name: Any) -> str:
    return str(name) if re.fullmatch(r"[A-Za-z0-9_-]+", str(name)) else json.dumps(str(name))
