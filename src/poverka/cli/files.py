"""export, import and discard."""

from pathlib import Path
from typing import Annotated

import typer

from poverka.bench.imports.kinds import ImportKind
from poverka.cli import options, output, settings
from poverka.documents.kinds import Paper
from poverka.language.i18n import _
from poverka.language.problem import after_colons

_OUT = _("Its extension picks the format. For “papers”, the whole set: a folder.")
_PROTOCOL = _("Attach each protocol to the Arshin upload.")
_INTO = _("A session, lab.toml or a file in meters/.")
_NAME = _("Which antenna or loop, if there are several.")
_HEADER = _("In place of a missing or unclear one: “I, mA; U, mV”.")


def export(
    kind: Annotated[Paper, typer.Argument(metavar="KIND", help=", ".join(Paper))],
    files: Annotated[list[Path], options.path_argument("FILE...")],
    out: Annotated[Path, typer.Option("-o", "--out", metavar="OUT", readable=False, help=_OUT)],
    protocol: Annotated[bool, typer.Option("--protocol", help=_PROTOCOL)] = False,
) -> None:
    from poverka.bench.papers import issuing
    from poverka.bench.papers.folders import claim_folder
    from poverka.bench.papers.rendering import Press
    from poverka.bench.papers.sources import read_sources

    workspace = settings.current.workspace
    press = Press(workspace, settings.current.paper_language, protocol)
    sources = list(read_sources(files, workspace))
    if kind is not Paper.SET:
        output.issued(issuing.export(kind, sources, out, press))
        return
    for source in sources:
        folder = claim_folder(out / source.path.stem, source, workspace) if files[1:] else out
        output.issued(issuing.issue_set(source, press, folder))


def import_table(
    kind: Annotated[ImportKind, typer.Argument(metavar="KIND", help=", ".join(ImportKind))],
    table: Annotated[Path, options.path_argument("TABLE")],
    into: Annotated[Path, typer.Option(metavar="FILE", readable=False, help=_INTO)],
    name: Annotated[str, typer.Option("--name", metavar="N", help=_NAME)] = "",
    header: Annotated[str, typer.Option(metavar="H", help=_HEADER)] = "",
) -> None:
    from poverka.bench.imports import importing

    done = importing.import_file(kind, table, into, settings.current.workspace, name, header)
    output.say(_("{file}: rows imported: {count}.").format(file=into, count=done.count))
    for note in done.notes:
        settings.warn(note)


def discard(file: options.SessionFile) -> None:
    from poverka.bench.session import discarding
    from poverka.bench.session.worksheet import Worksheet

    with Worksheet.open(file, settings.current.workspace) as worksheet:
        kept = discarding.discard(worksheet)
    text = _("It is set aside as {file}. The home screen can bring it back.").format(file=kept)
    output.say(after_colons(str(file), text))
