"""The laboratory's list of verifiers, and its count of protocols: both follow the work."""

from poverka.bench import people
from poverka.bench.session import numbering
from poverka.records import shared_files
from poverka.records.differences import Plain
from poverka.records.workspace import Workspace


def list_verifier(workspace: Workspace, name: str, in_place_of: str = "") -> bool:
    """Whether the name is new. `in_place_of` is a misspelling that the same job has just listed."""

    def edit(register: Plain | None) -> Plain:
        stored = register or {}
        listed = [one for one in stored.get("verifiers", []) if one != {"name": in_place_of}]
        known = name in ("", stored.get("verifier"), *(one.get("name") for one in listed))
        return stored | {"verifiers": listed if known else [*listed, {"name": name}]}

    written = shared_files.rewrite(
        workspace, workspace.register, edit, people.author(workspace, name)
    )
    return any(difference.new for difference in written)


def count_number(workspace: Workspace, number: str, by: str) -> bool:
    """A new job has taken this number. Returns whether it is the laboratory's first."""

    def edit(register: Plain | None) -> Plain:
        stored = register or {}
        last = stored.get("last_number", number)
        # Unless somebody has changed the pattern meanwhile, or there was none to follow.
        follows = numbering.pattern_of(last) in (numbering.pattern_of(number), last)
        return stored | {"last_number": number} if follows else stored

    written = shared_files.rewrite(
        workspace, workspace.register, edit, people.author(workspace, by)
    )
    return any(difference.old is None for difference in written)
