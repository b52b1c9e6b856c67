"""PDF/A through typst. The paper goes in as JSON, so no user's text is ever read as markup."""

import re
from pathlib import Path
from typing import Any

import msgspec

from poverka.documents.model import Document, Plot
from poverka.documents.stationery import Stationery
from poverka.language.i18n import _
from poverka.language.problem import Problem

TEMPLATES = Path(__file__).parent / "templates"


def to_pdf(document: Document, stationery: Stationery) -> bytes:
    template = stationery.template(document.kind, ".typ")
    picture = stationery.letterhead_picture
    files = {"main.typ": template or TEMPLATES / "paper.typ"}
    if picture:
        files[picture.name] = picture
    data = {"paper": document, "letterhead": picture.name if picture else ""}
    return _compile(files, data, stationery, pdf_standards="a-2b")


def plot_picture(plot: Plot, stationery: Stationery) -> bytes:
    """The protocol's plot as a PNG, for the DOCX."""
    files = {"main.typ": TEMPLATES / "picture.typ"}
    return _compile(files, plot, stationery, format="png", ppi=200)


def _compile(files: dict[str, Path], data: object, stationery: Stationery, **options: Any) -> bytes:
    import typst

    sources = {"layout.typ": TEMPLATES / "layout.typ", "plot.typ": TEMPLATES / "plot.typ", **files}
    try:
        output: bytes = typst.compile(
            {name: path.read_bytes() for name, path in sources.items()},  # type: ignore[call-overload]
            sys_inputs={"data": msgspec.json.encode(data).decode()},
            ignore_system_fonts=True,
            font_paths=[str(stationery.folder)] if stationery.folder.is_dir() else [],
            **options,
        )
    except (typst.TypstError, RuntimeError) as error:
        raise _problem(str(error), files["main.typ"], stationery) from None
    return output


def _problem(message: str, template: Path, stationery: Stationery) -> Problem:
    if missing := re.search(r"the text `?\"(.*?)\"`? could not be displayed", message):
        return Problem(
            _("No font has the character “{text}”.").format(text=missing[1]),
            _("Put a font that has it into {folder}, or export DOCX.").format(
                folder=stationery.folder
            ),
        )
    return Problem(
        _("The template or the letterhead cannot be used: {error}.").format(error=message[:300]),
        _("Mend it, or remove it to use the built-in one."),
        file=stationery.folder if template.parent == TEMPLATES else template,
    )
