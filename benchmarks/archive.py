"""`poverka list` over 10,000 sessions, against parsing them all with tomllib."""

import os
import random
import subprocess
import tomllib
from datetime import UTC, datetime
from statistics import median

from benchmarks.harness import finish, report, scratch_workspace, seconds
from poverka.method.seal import with_seal
from poverka.method.session import Verdict
from poverka.records.toml_writer import dump
from poverka.records.workspace import Workspace
from tests.support.command import POVERKA
from tests.support.sessions import changed, example, session_of


def fill(workspace: Workspace, start: int, stop: int) -> None:
    """Nine points, sealed, with no log: the least parsing to set the rest of the work against."""
    chance = random.Random(start)
    for number in range(start, stop):
        data = changed(example(), meter__serial=f"{number:05}")
        for point in data["points"]:  # no two alike, or the evaluation's cache would flatter us
            point["emf_mv"] = round(chance.uniform(11.5, 12), 3)
            point["readings"] = [round(x + chance.gauss(0, 0.1), 2) for x in point["readings"]]
        session = with_seal(session_of(data), Verdict.FIT, datetime(2026, 12, 18, tzinfo=UTC))
        path = workspace.sessions / str(number // 500) / f"{number}.toml"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(dump(session))


def search(peaks_mb: list[float]) -> None:
    """The whole command, start-up included."""
    with subprocess.Popen([POVERKA, "list", "00777", "--json"], stdout=subprocess.PIPE) as command:
        assert command.stdout and command.stdout.read().count(b"\n") == 1
        peaks_mb.append(os.wait4(command.pid, 0)[2].ru_maxrss / 1000)


def measure(workspace: Workspace, peaks_mb: list[float]) -> tuple[float, float, float]:
    def parse_all() -> None:
        for path in workspace.sessions.rglob("*.toml"):
            tomllib.loads(path.read_text(encoding="utf-8"))

    def cold() -> None:
        workspace.index.unlink(missing_ok=True)
        search(peaks_mb)

    rounds = [
        (seconds(parse_all), seconds(cold), seconds(lambda: search(peaks_mb))) for _ in range(3)
    ]
    parsed, first, again = map(median, zip(*rounds, strict=True))
    return parsed, first, again


def main() -> None:
    peaks_mb: list[float] = []
    with scratch_workspace() as workspace:
        fill(workspace, 0, 1_000)
        _parsed, few_cold, few_warm = measure(workspace, peaks_mb)
        fill(workspace, 1_000, 10_000)
        parsed, cold, warm = measure(workspace, peaks_mb)
    report("warm search, ratio to tomllib", warm / parsed, 0.05, f"{warm:.2f} s, {parsed:.1f} s")
    report("cold search, ratio to tomllib", cold / parsed, 2, f"{cold:.1f} s")
    report("peak memory, MB", max(peaks_mb), 200)
    report("warm, 10,000 against 1,000", warm / few_warm, 10)
    report("cold, 10,000 against 1,000", cold / few_cold, 10)
    finish()


if __name__ == "__main__":
    main()
