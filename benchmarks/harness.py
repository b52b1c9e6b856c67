"""What the benchmarks share: a scratch home, medians, and a line for each target."""

import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from poverka.records.workspace import Workspace

_missed: list[str] = []


@contextmanager
def scratch_workspace(parent: str | None = None) -> Iterator[Workspace]:
    with tempfile.TemporaryDirectory(dir=parent) as folder:
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program is compiled
        os.environ.update(
            POVERKA_HOME=f"{folder}/home",
            POVERKA_LANG="en",
            XDG_CACHE_HOME=f"{folder}/cache",
            XDG_STATE_HOME=f"{folder}/state",
            TERM="xterm-256color",
            COLORTERM="truecolor",
        )
        yield Workspace(Path(folder, "home"))


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def report(name: str, value: float, target: float | None, detail: str = "") -> None:
    if target is None:
        print(f"{name:<52}{value:>9.3g}{'':<24}{detail}", flush=True)
        return
    outcome = "ok" if value <= target else "MISSED"
    print(f"{name:<52}{value:>9.3g}  at most {target:<6g}{outcome:<8}{detail}", flush=True)
    if value > target:
        _missed.append(name)


def finish() -> None:
    sys.exit(1 if _missed else 0)
