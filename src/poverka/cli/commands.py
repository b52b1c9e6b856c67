"""The list of commands."""

from typing import Annotated

import typer

from poverka.cli import archive, files, instruments, screens, verdicts
from poverka.language.i18n import _
from poverka.version import __version__

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


@app.callback(
    invoke_without_command=True,
    help=_("Verification of field-strength meters under MI 1106-86. With no command: the screen."),
)
def poverka(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help=_("Print the version."))] = False,
    # These four are for --help: settings.py has already taken them, wherever they stood.
    home: Annotated[str, typer.Option(metavar="DIR", help=_("The workspace."))] = "",
    lang: Annotated[str, typer.Option(metavar="ru|en", help=_("The language."))] = "",
    theme: Annotated[str, typer.Option(metavar="NAME", help=_("The theme."))] = "",
    ascii_only: Annotated[bool, typer.Option("--ascii", help=_("ASCII only, in English."))] = False,
    voltmeter: screens.Instrument = None,
    generator: screens.Instrument = None,
    receiver: screens.Instrument = None,
) -> None:
    if version:
        print(f"poverka {__version__}")
        raise typer.Exit
    context.obj = {"voltmeter": voltmeter, "generator": generator, "receiver": receiver}
    if context.invoked_subcommand is None:
        screens.home(context.obj)


for name, command, summary in (
    ("demo", screens.demo, _("Practise on a simulated bench.")),
    ("open", screens.open_file, _("Resume a session, or review a finished one.")),
    ("check", verdicts.check, _("Recompute. Exit 0 fit, 1 unfit, 3 undecided, 2 unreadable.")),
    ("show", verdicts.show, _("Print the table and the findings.")),
    ("finish", verdicts.finish, _("Seal a fit or unfit session.")),
    ("read", instruments.read, _("Try an instrument.")),
    ("sweep", instruments.sweep, _("Measure the pending points with no operator.")),
    ("simulate", instruments.simulate, _("Serve the simulated bench on pseudo-terminals.")),
    ("export", files.export, _("Write papers, tables or the Arshin upload.")),
    ("import", files.import_table, _("Take readings or calibration data from a table.")),
    ("record", files.record, _("Add the registry's record number to a session.")),
    ("list", archive.list_sessions, _("Search the archive.")),
    ("history", archive.history, _("One meter's errors over the years.")),
    ("recall", archive.recall, _("What relied on a standard or a voltmeter?")),
    ("due", archive.due, _("Meters and equipment that fall due soon.")),
):
    app.command(name, help=summary, short_help=summary)(command)
