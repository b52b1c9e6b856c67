"""The papers, against `poverka check` on the same file, and their growth with the points."""

import resource
from pathlib import Path
from statistics import median

from benchmarks.harness import finish, report, scratch_workspace, seconds
from tests.support.command import poverka
from tests.support.sessions import example, two_loops, with_many_points, write_sealed


def typical(rounds: int, *arguments: object) -> float:
    return median(seconds(lambda: poverka(*arguments, check=True)) for _round in range(rounds))


def against_check(name: str, session: Path, out: Path, target: float) -> None:
    check, export = (
        typical(7, "check", session),
        typical(7, "export", "protocol", session, "-o", out),
    )
    report(
        f"{name}, ratio to check", export / check, target, f"{export:.2f} s, check {check:.2f} s"
    )


def main() -> None:
    with scratch_workspace() as workspace:
        root = workspace.root
        many = {
            count: write_sealed(root / f"{count}.toml", with_many_points(example(), count))
            for count in (330, 500, 2000)
        }
        usual = write_sealed(root / "33.toml", two_loops())
        against_check("33-point protocol PDF", usual, root / "p.pdf", 3)
        against_check("330-point protocol DOCX", many[330], root / "p.docx", 4)
        quarter, whole = (
            typical(1, "export", "papers", many[count], "-o", root / f"set-{count}")
            for count in (500, 2000)
        )
    peak_mb = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1000
    detail = f"{whole:.1f} s, {peak_mb:.0f} MB"
    report("all papers, 2,000 points against 500", whole / quarter, 4, detail)
    finish()


if __name__ == "__main__":
    main()
