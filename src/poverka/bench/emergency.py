"""Ways out that nobody chose: a signal, and a fault in the program itself."""

import platform
import signal
import tempfile
import traceback
from collections.abc import Callable
from pathlib import Path

from poverka.bench import clock
from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.records.atomic import free_name, write_atomically
from poverka.records.workspace import Workspace
from poverka.version import __version__

CRASH_EXIT = 70
SIGNAL_EXIT = 128  # plus the signal's number, as a shell reports it


def on_termination(handler: Callable[[int], None]) -> None:
    for name in ("SIGTERM", "SIGHUP", "SIGINT", "SIGQUIT", "SIGBREAK"):
        if number := getattr(signal, name, None):
            signal.signal(number, lambda number, _frame: handler(number))


def crash_report(error: BaseException, workspace: Workspace) -> Problem:
    """Put the traceback in a file, and say where."""
    about = f"poverka {__version__}, Python {platform.python_version()}, {platform.platform()}\n\n"
    text = about + "".join(traceback.format_exception(error))
    cause = _("poverka met an error of its own ({error}).").format(error=type(error).__name__)
    for folder in (workspace.state, Path(tempfile.gettempdir())):
        path = free_name(folder / f"crash-{clock.now():%Y%m%d-%H%M%S}.txt")
        try:
            write_atomically(path, text.encode("utf-8", "replace"))
        except Problem:
            continue
        return Problem(
            cause, _("Please send the crash file to the maintainers: {file}").format(file=path)
        )
    return Problem(cause, text)
