"""Writing a file so that a crash leaves the old one or the new one, never a mixture."""

import errno
import glob
import os
import re
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from poverka.records.text_file import about


def write_atomically(path: Path, data: bytes) -> None:
    write_together({path: data})


def write_together(files: Mapping[Path, bytes]) -> None:
    """No file is replaced until every one of them is on the disk."""
    staged: dict[Path, Path] = {}
    try:
        for path, data in files.items():
            with about(path):
                target = Path(os.path.realpath(path))  # write through a link, not over it
                staged[target] = target.with_name(f".{target.name[:80]}.{os.getpid()}.tmp")
                _stage(staged[target], target, data)
        for target, temporary in staged.items():
            with about(target):
                temporary.replace(target)
            _sync_folder(target.parent)
    except BaseException:
        for temporary in staged.values():
            with suppress(OSError):
                temporary.unlink()
        raise


def remove_leftovers(path: Path) -> None:
    """Temporary files of a killed process. Only for the holder of the file's lock."""
    with suppress(OSError):
        for leftover in path.parent.glob(f".{glob.escape(path.name)}.*.tmp"):
            leftover.unlink()


def file_stem(text: str) -> str:
    """A name that any file system takes, from a protocol number or a meter's type."""
    return re.sub(r"[^\w-]+", "-", text).strip("-")[:60] or "untitled"


def free_name(path: Path, same_as: bytes | None = None) -> Path:
    """The first of `name`, `name-2`, `name-3`... that is free, or already holds `same_as`."""
    candidate, number = path, 1
    while os.path.lexists(candidate) and not (same_as and candidate.read_bytes() == same_as):
        number += 1
        candidate = path.with_stem(f"{path.stem}-{number}")
    return candidate


def _stage(temporary: Path, target: Path, data: bytes) -> None:
    if target.is_dir():
        raise OSError(errno.EISDIR, "")
    if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
        raise OSError(errno.EACCES, "")  # a rename would get round a file's own protection
    target.parent.mkdir(parents=True, exist_ok=True)
    with temporary.open("wb") as stream:
        stream.write(data)
        stream.flush()
        os.fsync(stream.fileno())
    with suppress(OSError):
        shutil.copymode(target, temporary)


def _sync_folder(folder: Path) -> None:
    with suppress(OSError):  # Windows and some network shares cannot
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
