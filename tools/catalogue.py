"""Bring the Russian catalogue into step with the source, and compile it: `make catalogue`.

pybabel's own extractor misses calls inside f-strings before Python 3.12.
"""

import ast
from pathlib import Path

from babel.messages import Catalog, mofile, pofile

SOURCE = Path(__file__).parent.parent / "src" / "poverka"
PO = SOURCE / "locale" / "ru" / "LC_MESSAGES" / "poverka.po"


def source_messages() -> Catalog:
    found = Catalog()
    for path in sorted(SOURCE.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            match node:
                case ast.Call(ast.Name("_" | "N_"), [ast.Constant(str(message))]):
                    found.add(message)
                case ast.Call(
                    ast.Name("pgettext"), [ast.Constant(str(context)), ast.Constant(str(message))]
                ):
                    found.add(message, context=context)
    return found


def read_catalogue() -> Catalog:
    with PO.open("rb") as stream:
        return pofile.read_po(stream)


def write_catalogue(catalogue: Catalog) -> None:
    with PO.open("wb") as stream:
        pofile.write_po(stream, catalogue, width=100, sort_output=True, ignore_obsolete=True)
    with PO.with_suffix(".mo").open("wb") as stream:
        mofile.write_mo(stream, catalogue)


def updated_catalogue() -> Catalog:
    catalogue = read_catalogue()
    catalogue.update(source_messages(), no_fuzzy_matching=True, update_creation_date=False)
    for message in catalogue:
        message.flags.discard("python-format")  # "3 % from" is no placeholder
    return catalogue


if __name__ == "__main__":
    updated = updated_catalogue()
    write_catalogue(updated)
    for untranslated in (message for message in updated if not message.string):
        print(f"To translate in {PO.name}: {untranslated.id}")
