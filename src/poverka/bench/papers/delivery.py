"""Getting issued papers off the bench PC: to the printer, or to the operator's own computer."""

import os
import shlex
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

from poverka.bench import people
from poverka.documents.kinds import Paper
from poverka.language.i18n import _
from poverka.language.problem import Problem

_PRINTER_WAIT_S = 20


def fetching_command(files: Sequence[Path]) -> str:
    """For an operator who has come in over SSH. Otherwise nothing."""
    connection = os.environ.get("SSH_CONNECTION", "").split()
    if len(connection) != 4 or not files:
        return ""
    _client, _client_port, host, port = connection
    host = f"[{host}]" if ":" in host else host
    wanted = os.path.commonpath([file.absolute() for file in files])
    options = [*(["-r"] if len(files) > 1 else []), *(["-P", port] if port != "22" else [])]
    return shlex.join(["scp", *options, f"{people.login()}@{host}:{wanted}", "."])


def printable_files(files: Sequence[Path]) -> list[Path]:
    return [file for file in files if file.suffix == ".pdf"] if shutil.which("lp") else []


def print_files(files: Sequence[Path]) -> None:
    for file in files:
        is_two_sided = file.name.startswith(Paper.CERTIFICATE)  # 5.2: the results go on its back
        command = ["lp", *(["-o", "sides=two-sided-long-edge"] if is_two_sided else [])]
        try:
            done = subprocess.run(
                [*command, file.absolute()],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
                errors="replace",
                timeout=_PRINTER_WAIT_S,
            )
            failure = (done.stderr.strip() or str(done.returncode)) if done.returncode else ""
        except (OSError, subprocess.TimeoutExpired) as error:
            failure = str(error)
        if failure:
            cause = _("The system reports: {error}.").format(error=failure.rstrip("."))
            raise Problem(cause, _("Check the printer."), file=file.name)
