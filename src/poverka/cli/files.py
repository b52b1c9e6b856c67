"""export, import and record."""

from pathlib import Path

import click

from poverka.cli import options, output, settings
from poverka.language.i18n import _
from poverka.language.problem import after_colons

_PAPERS = ("protocol", "certificate", "notice", "passport", "table", "arshin", "papers")


@click.command("export", help=_("Write papers, tables or the Arshin upload."))
@click.argument("kind", type=click.Choice(_PAPERS))
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=options.PATH)
@click.option(
    "-o",
    "--out",
    metavar="OUT",
    required=True,
    type=options.PATH,
    help=_("Its extension picks the format. For “papers”, the whole set: a folder."),
)
def export(kind: str, files: list[Path], out: Path) -> None:
    from poverka.bench.papers import issuing

    workspace, language = settings.current.workspace, settings.current.paper_language
    sources = [issuing.Source.read(file) for file in files]
    if kind == "papers":
        folders = [out / file.stem if len(files) > 1 else out for file in files]
        pairs = zip(sources, folders, strict=True)
        results = [issuing.issue_set(source, workspace, language, to) for source, to in pairs]
    else:
        results = [issuing.export(kind, sources, out, workspace, language)]
    for issued in results:
        for path in issued.files:
            output.say(path)
        for note in issued.notes:
            settings.warn(note)


@click.command("import", help=_("Take readings or calibration data from a table."))
@click.argument("kind", type=click.Choice(("readings", "curve", "factors", "bands")))
@click.argument("table", type=options.PATH)
@click.option(
    "--into",
    metavar="FILE",
    required=True,
    type=options.PATH,
    help=_("A session, lab.toml or a file in meters/."),
)
@click.option("--name", default="", help=_("Which antenna or loop, if there are several."))
@click.option(
    "--header", default="", help=_("In place of a missing or unclear one: “I, mA; U, mV”.")
)
def import_table(kind: str, table: Path, into: Path, name: str, header: str) -> None:
    from poverka.bench.imports import importing

    done = importing.import_file(kind, table, into, settings.current.workspace, name, header)
    output.say(_("{file}: rows imported: {count}.").format(file=into, count=done.count))
    for note in done.notes:
        settings.warn(note)


@click.command("record", help=_("Add the registry's record number to a session."))
@options.session_file
@click.argument("number")
def record(file: Path, number: str) -> None:
    from poverka.bench.session import sealing
    from poverka.bench.session.worksheet import Worksheet
    from poverka.records.text_file import about

    with Worksheet.open(file, settings.current.workspace) as worksheet, about(file):
        sealing.add_record_number(worksheet, number)
    output.say(after_colons(str(file), _("Done.")))
