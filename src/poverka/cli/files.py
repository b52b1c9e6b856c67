"""export, import and record."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from poverka.cli import output, settings
from poverka.cli.screens import SessionPath
from poverka.language.i18n import _

Paper = StrEnum("Paper", "protocol certificate notice passport table arshin papers")
TableKind = StrEnum("TableKind", "readings curve factors bands")


def export(
    kind: Paper,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", show_default=False)],
    out: Annotated[
        Path,
        typer.Option(
            "-o",
            "--out",
            metavar="OUT",
            help=_("Its extension picks the format. For “papers”, the whole set: a folder."),
        ),
    ],
) -> None:
    from poverka.bench import paperwork

    workspace, language = settings.current.workspace, settings.current.paper_language
    sources = [paperwork.Source.read(file) for file in files]
    if kind == "papers":
        folders = [out / file.stem if len(files) > 1 else out for file in files]
        pairs = zip(sources, folders, strict=True)
        results = [paperwork.issue_set(source, workspace, language, to) for source, to in pairs]
    else:
        results = [paperwork.export(kind, sources, out, workspace, language)]
    for issued in results:
        for path in issued.files:
            output.say(path)
        for note in issued.notes:
            settings.warn(note)


def import_table(
    kind: TableKind,
    table: Annotated[Path, typer.Argument(metavar="TABLE", show_default=False)],
    into: Annotated[
        Path, typer.Option(metavar="FILE", help=_("A session, lab.toml or a file in meters/."))
    ],
    name: Annotated[str, typer.Option(help=_("Which antenna or loop, if there are several."))] = "",
    header: Annotated[
        str, typer.Option(help=_("In place of a missing or unclear one: “I, mA; U, mV”."))
    ] = "",
) -> None:
    from poverka.bench import importing

    done = importing.import_file(kind, table, into, settings.current.workspace, name, header)
    output.say(_("{file}: rows imported: {count}.").format(file=into, count=len(done.rows) - 1))
    for note in done.notes:
        settings.warn(note)


def record(file: SessionPath, number: str) -> None:
    from poverka.bench import sealing
    from poverka.bench.desk import Desk
    from poverka.records.text_file import about

    with Desk.open(file, settings.current.workspace) as desk, about(file):
        sealing.add_record_number(desk, number)
    output.say(f"{file}: {_('Done.')}")
