"""The commands that open the screen. Textual is imported only when one of them runs."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from poverka.cli import settings
from poverka.language.i18n import _

if TYPE_CHECKING:
    from poverka.tui.app import PoverkaApp

Overrides = dict[str, str | None]

_INSTRUMENT = _("Overrides the laboratory's choice; “manual” for none.")
Instrument = Annotated[str | None, typer.Option(metavar="PROFILE@PORT", help=_INSTRUMENT)]
SessionPath = Annotated[Path, typer.Argument(metavar="FILE", show_default=False)]


def overrides_of(context: typer.Context, **own: str | None) -> Overrides:
    """The instruments named after the command, or else before it."""
    return {role: own[role] or earlier for role, earlier in context.obj.items()}


def home(overrides: Overrides) -> None:
    from poverka.tui.home import HomePage

    _run(lambda app: app.show(HomePage()), overrides)


def open_file(
    context: typer.Context,
    file: SessionPath,
    voltmeter: Instrument = None,
    generator: Instrument = None,
    receiver: Instrument = None,
) -> None:
    from poverka.bench.desk import Desk
    from poverka.tui.session.navigation import open_session

    overrides = overrides_of(context, voltmeter=voltmeter, generator=generator, receiver=receiver)
    with Desk.open(file, settings.current.workspace) as desk:
        _run(partial(open_session, desk=desk), overrides)


def demo() -> None:
    from poverka.bench.demo import Demo
    from poverka.tui.coach import begin_demo
    from poverka.tui.launch import require_terminal

    require_terminal()
    practice = Demo()
    settings.current.workspace = practice.workspace
    try:
        _run(partial(begin_demo, practice), {})
    finally:
        settings.warn(_("The demo's files are in {folder}").format(folder=practice.workspace.root))


def _run(begin: "Callable[[PoverkaApp], None]", overrides: Overrides) -> None:
    from poverka.bench.rig import Rig, chosen_instruments
    from poverka.tui.app import PoverkaApp
    from poverka.tui.launch import require_terminal, run
    from poverka.tui.theme import load_palette

    current = settings.current
    require_terminal()
    if any(overrides.values()):  # a slip in them is reported here, not behind the screen
        Rig(current.workspace, chosen_instruments(current.workspace, overrides))
    palette = load_palette(current.workspace, current.theme)
    app = PoverkaApp(current.workspace, palette, begin, ascii_only=current.ascii_only)
    app.overrides = overrides
    raise typer.Exit(run(app, settings.warn))
