"""Opening a snapshot, after checking the checksums that end it."""

import os
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import h5py

FORMAT_VERSION = 2
# The mark; the lengths of the head, which holds the attributes, and of the rest; their CRC-32.
SEAL = struct.Struct("<8sqqII")
BLOCK = 1 << 20


class DamagedSnapshotError(OSError):
    """A snapshot is cut short, or differs from what dropflow wrote."""


def check_seal(path: Path, *, whole: bool) -> None:
    """Check the head of a snapshot, and the rest if it is asked for or short."""
    with path.open("rb") as file:
        length = file.seek(0, os.SEEK_END) - SEAL.size
        file.seek(max(length, 0))
        mark, head, rest, head_sum, rest_sum = SEAL.unpack(file.read().ljust(SEAL.size))
        if mark != b"dropflow" or head + rest != length:
            raise DamagedSnapshotError(f"{path} is cut short, or was rewritten by another program")
        file.seek(0)
        with_rest = whole or length < BLOCK
        if checksum(file, head) != head_sum or (with_rest and checksum(file, rest) != rest_sum):
            raise DamagedSnapshotError(f"{path} is damaged: its checksum does not match")


def checksum(file: BinaryIO, length: int) -> int:
    value = 0
    while length > 0 and (block := file.read(min(length, BLOCK))):
        value, length = zlib.crc32(block, value), length - len(block)
    return value


@contextmanager
def open_snapshot(path: Path) -> Iterator[h5py.File]:
    # Given a file object, HDF5 takes no lock, which Lustre and NFS may refuse.
    with path.open("rb") as raw, h5py.File(raw, "r") as file:
        if (version := file.attrs["format_version"]) > FORMAT_VERSION:
            raise ValueError(f"{path} has format version {version}; upgrade this package to read it")
        yield file


def read_run_id(path: Path) -> str:
    """Return what a snapshot shares with the others of its run: "" if that run began without it."""
    check_seal(path, whole=False)
    with open_snapshot(path) as file:
        return str(file.attrs.get("run_id", ""))
