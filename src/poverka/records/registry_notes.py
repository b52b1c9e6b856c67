"""What has happened to a sealed session at the registries. Its own file can take nothing more."""

from typing import Literal

from poverka.language.problem import Problem
from poverka.records.atomic import file_stem, write_atomically
from poverka.records.text_file import decode, read_bytes
from poverka.records.workspace import Workspace

# Аршин has refused it, with these words; it has gone into this Росаккредитация file
Note = Literal["rejected", "reported"]


def keep(workspace: Workspace, note: Note, digest: str, text: str) -> None:
    """A file for each, so that benches need no lock."""
    write_atomically(workspace.registry / note / f"{file_stem(digest)}.txt", f"{text}\n".encode())


def read(workspace: Workspace, note: Note, digest: str) -> str:
    try:
        return decode(read_bytes(workspace.registry / note / f"{file_stem(digest)}.txt")).strip()
    except Problem:
        return ""
