"""Print a line for each name that the dropflow on PATH and its Python package offer to users."""

import inspect
import re
import subprocess
from pathlib import Path

import h5py

import dropflow

COMMON = """
drop = [{ center = [0.5, 0.2], radius = 0.4 }]
solid = [{ center = [2, -0.1], radius = 0.3 }]
time = { end = 0, tolerance = 1e-5 }
"""
JOBS = {
    "box": "domain = { size = [3, 2] }",
    "channel": "channel = { length = 3, bottom = -1, top = 1 }\nsurfactant = { elasticity = 0.2 }",
}
LISTS = "drop", "solid", "suspension"
TABLES = "domain channel flow surfactant time contact stop start numerics output"


def printed(*arguments, check=True):
    done = subprocess.run(["dropflow", *arguments], capture_output=True, text=True, check=check)
    return done.stdout if check else done.stderr


def commands(*command):
    text = printed(*command, "--help")
    name = " ".join(["dropflow", *command])
    yield f"command {name}"
    for short, long in re.findall(r"^ +(?:(-\w), )?(--[\w-]+)", text.partition("\nFlags:")[2], re.MULTILINE):
        yield from (f"flag {name} {flag}" for flag in (short, long) if flag)
    for below in re.findall(
        r"^  (\w+)", text.partition("Available Commands:")[2].split("\n\n")[0], re.MULTILINE
    ):
        if below not in ("help", "completion"):
            yield from commands(*command, below)


def keys():
    """The message for an unknown key lists the known ones."""
    jobs = {name: f"{name} = {{ zzzzzzzz = 1 }}" for name in TABLES.split()}
    jobs |= {name: f"{name} = [{{ zzzzzzzz = 1 }}]" for name in LISTS}
    jobs["channel.top"] = "channel = { top = { zzzzzzzz = 1 } }"
    jobs["suspension.radius"] = "suspension = [{ radius = { zzzzzzzz = 1 } }]"
    for name, job in jobs.items():
        Path("keys.toml").write_text(job)
        known = re.search(r"the keys here are (.*)", printed("check", "keys.toml", check=False))[1]
        yield from (f"key {name}.{key}" for key in known.split(", "))


def output(name, job):
    Path(f"{name}.toml").write_text(job + COMMON)
    printed("run", f"{name}.toml")
    for table in ["report"], ["report", "--drops"], ["field", "--grid", "2x2"]:
        yield from (
            f"column {name} {' '.join(table)}: {c}" for c in printed(*table, name).split()[0].split(",")
        )
    with h5py.File(f"{name}/step_00000000.hdf") as file:
        paths = []
        file.visit(paths.append)
        items = {f"/{path}": file[path] for path in paths if isinstance(file[path], h5py.Dataset)}
        for group in "/", "/VTKHDF/":
            items |= {group + key: file[group].attrs.get_id(key) for key in file[group].attrs}
        for path, item in items.items():
            if not path.startswith("/restart"):
                yield f"hdf5 {name} {path} {item.dtype} of rank {len(item.shape)}"
    run = dropflow.open_run(name)
    for instance in run, run[0]:
        yield from (f"python {type(instance).__name__}.{key}" for key in vars(instance) if key[0] != "_")


def python(name, item):
    yield f"python {name}"
    if inspect.isclass(item):
        for member, value in (vars(item) | getattr(item, "__dataclass_fields__", {})).items():
            if member[0] != "_" or member in ("__getitem__", "__contains__", "__len__", "__iter__"):
                yield from python(f"{name}.{member}", value)
    elif inspect.isfunction(item) and "__" not in name:
        for k, p in enumerate(inspect.signature(item).parameters.values()):
            yield f"python {name} takes {p.name} at {k}" + (
                "" if p.default is p.empty else f", default {p.default}"
            )


names = {*commands(), *keys()}
names.update(*(output(name, job) for name, job in JOBS.items()))
names.update(*(python(name, getattr(dropflow, name)) for name in dropflow.__all__))
print(*sorted(names), sep="\n")
