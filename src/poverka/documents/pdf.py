"""PDF/A through typst. The paper goes in as JSON, so no user's text is ever read as markup."""

import re
import shutil
import tempfile
from pathlib import Path
from typing import Any

import msgspec

from poverka.documents.model import Document, Plot
from poverka.documents.stationery import Stationery, stationery_problem
from poverka.language.i18n import _
from poverka.language.problem import Problem

TEMPLATES = Path(__file__).parent / "templates"


def to_pdf(document: Document, stationery: Stationery) -> bytes:
    template = stationery.template(document.kind, ".typ")
    picture = stationery.letterhead_picture
    data = {"paper": document, "letterhead": picture.name if picture else ""}
    return _compile(
        template.name if template else "paper.typ", data, stationery, pdf_standards="a-2b"
    )


def plot_picture(plot: Plot, stationery: Stationery) -> bytes:
    """The protocol's plot as a PNG, for the DOCX."""
    return _compile("picture.typ", plot, stationery, format="png", ppi=200)


def _compile(template: str, data: object, stationery: Stationery, **options: Any) -> bytes:
    import typst

    # Typst sees one folder: the built-in files, with the laboratory's own laid over them.
    with tempfile.TemporaryDirectory() as root:
        for file in (*TEMPLATES.iterdir(), *stationery.folder.glob("*")):
            if file.is_file():
                shutil.copyfile(file, Path(root, file.name))
        try:
            output: bytes = typst.compile(
                str(Path(root, template)),
                sys_inputs={"data": msgspec.json.encode(data).decode()},
                ignore_system_fonts=True,
                font_paths=[root],
                **options,
            )
        except (typst.TypstError, RuntimeError) as error:
            raise _problem(str(error), stationery.folder / template, stationery) from None
    return output


def _problem(message: str, template: Path, stationery: Stationery) -> Problem:
    if missing := re.search(r"the text `?\"(.*?)\"`? could not be displayed", message):
        return Problem(
            _("No font has the character “{text}”.").format(text=missing[1]),
            _("Put a font that has it into {folder}, or export DOCX.").format(
                folder=stationery.folder
            ),
        )
    return stationery_problem(message[:300], template if template.exists() else stationery.folder)
