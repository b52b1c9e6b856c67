"""The stored meter types: finding one by its name, and forgetting one."""

from pathlib import Path

from poverka.bench import people
from poverka.language.labels import modification_of, type_title
from poverka.language.matching import folded
from poverka.method import specimen
from poverka.method.meter import Meter
from poverka.method.session import Session
from poverka.records import shared_files
from poverka.records.atomic import file_stem, free_name
from poverka.records.register import FORMAT, MeterType, load_meter_types
from poverka.records.workspace import Workspace


def type_of(session: Session) -> MeterType:
    return MeterType(FORMAT, session.verification.interval_months, specimen.as_type(session.meter))


def name_of(meter: Meter) -> tuple[str, str]:
    return folded(meter.type), folded(modification_of(meter))


def find(workspace: Workspace, meter: Meter) -> Path | None:
    """The type with this name. A modification that only one side states tells no two apart."""
    name, modification = name_of(meter)
    stored = {
        path: found.meter
        for path, found in load_meter_types(workspace).items()
        if isinstance(found, MeterType) and name and name_of(found.meter)[0] == name
    }
    exact = [path for path, other in stored.items() if name_of(other)[1] == modification]
    loose = [
        path for path, other in stored.items() if not (other.modification and meter.modification)
    ]
    return exact[0] if exact else loose[0] if len(loose) == 1 else None


def free_path(workspace: Workspace, meter: Meter) -> Path:
    return free_name(workspace.meters / f"{file_stem(type_title(meter))}.toml")


def forget(workspace: Workspace, path: Path) -> None:
    shared_files.rewrite(workspace, path, lambda _stored: None, people.author(workspace))
