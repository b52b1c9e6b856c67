"""Arguments and options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from poverka.language.i18n import _

Command = Callable[..., Any]
Overrides = dict[str, str | None]

PATH = click.Path(path_type=Path, readable=False)  # the reader says what is wrong with a file

session_file = click.argument("file", type=PATH)
as_json = click.option("--json", "as_json", is_flag=True, help=_("One JSON object a line."))


def instruments(command: Command) -> Command:
    explanation = _("Overrides the laboratory's choice; “manual” for none.")
    for role in ("receiver", "generator", "voltmeter"):
        command = click.option(f"--{role}", metavar="PROFILE@PORT", help=explanation)(command)
    return command


def period(command: Command) -> Command:
    command = click.option("--to", "until", metavar="DATE", help=_("To the date"))(command)
    return click.option("--from", "since", metavar="DATE", help=_("From the date"))(command)


def overrides_of(own: Overrides) -> Overrides:
    """The instruments named after the command, or else before it."""
    earlier = click.get_current_context().find_root().params
    return {role: address or earlier[role] for role, address in own.items()}
