"""Printing: lines for people, JSON for programs, and the exit codes."""

import json
import math
import os
import shutil
import sys
from collections.abc import Iterable
from datetime import date
from typing import TYPE_CHECKING, Any

from poverka.cli import settings
from poverka.language.labels import progress_text
from poverka.language.problem import file_problem, printable
from poverka.method.session import Verdict
from poverka.tui.ink import Line

if TYPE_CHECKING:
    from poverka.bench.papers.issuing import Issued

EXIT_CODES = {Verdict.FIT: 0, Verdict.UNFIT: 1, Verdict.UNDECIDED: 3}
# JSON allows these raw, but some readers would split a line at them.
_LINE_BREAKS = {code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)}


def width() -> int:
    """Nothing is wrapped in a pipe, so that grep finds whole messages."""
    return max(shutil.get_terminal_size().columns, 60) if sys.stdout.isatty() else 10_000


def say(*lines: object) -> None:
    _write(settings.for_terminal(printable(str(line))) for line in lines)


def show(lines: Iterable[Line]) -> None:
    from rich.console import Console
    from rich.text import Text

    from poverka.tui.theme import shell_palette

    console, palette = Console(highlight=False, soft_wrap=True), shell_palette()
    with console.capture() as coloured:
        for line in lines:
            spans = ((settings.for_terminal(printable(t)), palette.foreground(s)) for t, s in line)
            console.print(Text.assemble(*spans))
    _write(coloured.get().splitlines())


def emit(*records: dict[str, Any]) -> None:
    is_utf8 = sys.stdout.encoding.lower() == "utf-8" and not settings.current.ascii_only
    encoder = json.JSONEncoder(ensure_ascii=not is_utf8, allow_nan=False, default=date.isoformat)
    _write(encoder.encode(record).translate(_LINE_BREAKS) for record in records)


def issued(result: "Issued") -> None:
    say(*result.files)
    for note in result.notes:
        settings.warn(note)


def _write(lines: Iterable[str]) -> None:
    try:
        sys.stdout.writelines(f"{line}\n" for line in lines)
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):  # piped into head: the exit code still counts
            raise file_problem(error, "stdout") from None


def known(**values: Any) -> dict[str, Any]:
    """Without what could not be computed."""
    return {
        key: value
        for key, value in values.items()
        if value is not None and not (isinstance(value, float) and not math.isfinite(value))
    }


def progress(done: int, total: int) -> None:
    if sys.stderr.isatty() and total > 200:
        text = settings.for_terminal(progress_text(done, total))
        sys.stderr.write(f"{text}\x1b[K\r" if total - done > 200 else "\x1b[K")
