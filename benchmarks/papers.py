"""A 33-point protocol PDF, against `poverka check` on the same file."""

from statistics import median

from benchmarks.harness import finish, report, scratch_workspace, seconds
from tests.support.command import poverka
from tests.support.sessions import two_loops, write_sealed


def main() -> None:
    with scratch_workspace() as workspace:
        path, out = (
            write_sealed(workspace.sessions / "s.toml", two_loops()),
            workspace.root / "p.pdf",
        )
        rounds = [
            (
                seconds(lambda: poverka("check", path, check=True)),
                seconds(lambda: poverka("export", "protocol", path, "-o", out, check=True)),
            )
            for _round in range(9)
        ]
    check, export = map(median, zip(*rounds, strict=True))
    report(
        "protocol PDF, ratio to check", export / check, 3, f"{export:.2f} s, check {check:.2f} s"
    )
    finish()


if __name__ == "__main__":
    main()
