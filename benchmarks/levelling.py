"""Level commands a point in 33-point sweeps of the simulated bench, the safe level included."""

import random

from benchmarks.harness import finish, report, scratch_workspace
from poverka.bench.session.worksheet import Worksheet
from tests.support.bench import Hands, bench_for, sweep
from tests.support.sessions import two_loops, unmeasured, write

BENCHES = 20


def main() -> None:
    changes, peaks = [], []
    with scratch_workspace() as workspace:
        for seed in range(BENCHES):
            chance, hands = random.Random(seed), Hands()
            path = write(workspace.sessions / f"{seed}.toml", unmeasured(two_loops()))
            with Worksheet.open(path, workspace) as worksheet:
                traits = {
                    "inductance_uh": chance.uniform(0.2, 1.2),
                    "heater_ohm": chance.uniform(2, 20),
                    "lag_s": chance.uniform(0.2, 2),
                }
                bench = bench_for(worksheet, hands, seed=seed, **traits)
                sweep(worksheet, bench, hands)
                assert worksheet.evaluation.verdict == "fit"
            changes.append(bench.level_changes / 33)
            peaks.append(bench.peak_current_ratio)
    detail = f"worst bench {max(changes):.2f}"
    report("level changes a point, mean", sum(changes) / BENCHES, 4, detail)
    report("highest current, of nominal", max(peaks), 1.05)
    finish()


if __name__ == "__main__":
    main()
