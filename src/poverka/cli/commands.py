"""The list of commands. Click, not Typer: see docs/architecture.md."""

import gettext
import os

import click

from poverka.cli import archive, files, instruments, options, screens, verdicts
from poverka.language import i18n
from poverka.language.i18n import N_, _
from poverka.version import __version__

# Click asks gettext for its own words, so our catalogue can answer for the common ones.
CLICK_MESSAGES = (
    N_("Usage:"),
    N_("Options"),
    N_("Commands"),
    N_("Show this message and exit."),
    N_("Error: {message}"),
    N_("Try '{command} {option}' for help."),
    N_("Missing argument"),
    N_("Missing option"),
    N_("No such option {name!r}."),
    N_("No such command {name!r}."),
    N_("Invalid value for {param_hint}: {message}"),
)
os.environ["LANGUAGE"] = i18n.language()
gettext.bindtextdomain(gettext.textdomain("poverka"), i18n.LOCALE_DIR)


@click.group(
    commands=[
        *(screens.demo, screens.open_file, verdicts.check, verdicts.show, verdicts.finish),
        *(instruments.read, instruments.sweep, instruments.simulate),
        *(files.export, files.import_table, files.record),
        *(archive.list_sessions, archive.history, archive.recall, archive.due),
    ],
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    help=_("Verification of field-strength meters under MI 1106-86. With no command: the screen."),
)
@click.version_option(__version__, message="poverka %(version)s", help=_("Print the version."))
# These four are here for --help: settings.py has already taken them, wherever they stood.
@click.option("--home", metavar="DIR", expose_value=False, help=_("The workspace."))
@click.option("--lang", metavar="ru|en", expose_value=False, help=_("The language."))
@click.option("--theme", metavar="NAME", expose_value=False, help=_("The theme."))
@click.option("--ascii", is_flag=True, expose_value=False, help=_("ASCII only, in English."))
@options.instruments
@click.pass_context
def poverka(context: click.Context, /, **overrides: str | None) -> None:
    if context.invoked_subcommand is None:
        screens.home(overrides)
