"""33-point sweeps of the simulated bench, in simulated time.

The baseline is the heater's own time constant. Every line runs at 9600 baud.
"""

import random
from statistics import fmean
from typing import Any, NamedTuple

from benchmarks.harness import finish, report, scratch_workspace
from poverka.bench.session.worksheet import Worksheet
from poverka.records.workspace import Workspace
from tests.support.bench import Hands, bench_for, sweep
from tests.support.sessions import two_loops, unmeasured, write

LAGS_S = (0.5, 0.7, 1.0, 1.4, 2.0)
BENCHES = 4  # for each lag
POINTS = 33


class Swept(NamedTuple):
    lags: float  # a point
    level_changes: float
    peak: float


def swept(workspace: Workspace, seed: int, **traits: Any) -> Swept:
    chance, hands = random.Random(seed), Hands()
    traits |= {"inductance_uh": chance.uniform(0.2, 1.2), "heater_ohm": chance.uniform(2, 20)}
    path = write(workspace.sessions / "swept.toml", unmeasured(two_loops()))
    with Worksheet.open(path, workspace) as worksheet:
        bench = bench_for(worksheet, hands, seed=seed, baud=9600, **traits)
        sweep(worksheet, bench, hands)
        assert worksheet.evaluation.verdict == "fit"
    lags = bench.clock.now() / bench.traits.lag_s / POINTS
    return Swept(lags, bench.level_changes / POINTS, bench.peak_current_ratio)


def series(workspace: Workspace, **traits: Any) -> dict[float, list[Swept]]:
    return {
        lag_s: [swept(workspace, seed, lag_s=lag_s, **traits) for seed in range(BENCHES)]
        for lag_s in LAGS_S
    }


def report_time(name: str, runs: dict[float, list[Swept]], target: float | None) -> None:
    by_lag = {lag_s: fmean(run.lags for run in benches) for lag_s, benches in runs.items()}
    detail = ", ".join(f"{lags:.1f} at {lag_s} s" for lag_s, lags in by_lag.items())
    report(f"time constants a point, {name}", fmean(by_lag.values()), target, detail)


def main() -> None:
    with scratch_workspace() as workspace:
        quick = series(workspace, conversion_s=0.05)
        slow = series(workspace, conversion_s=0.4)
        creeping = series(workspace, conversion_s=0.05, slow_share=0.03, slow_lags=10)
    report_time("0.05 s a reading", quick, 20)
    report_time("0.4 s a reading", slow, 20)
    report_time("3 % of the EMF ten times slower", creeping, None)
    changes = [run.level_changes for runs in (quick, slow) for of in runs.values() for run in of]
    report("level changes a point, mean", fmean(changes), 4, f"worst bench {max(changes):.2f}")
    peaks = [run.peak for runs in (quick, slow, creeping) for of in runs.values() for run in of]
    report("highest current, of nominal", max(peaks), 1.05)
    finish()


if __name__ == "__main__":
    main()
