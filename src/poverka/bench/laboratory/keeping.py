"""Keeping the laboratory's register and meter types, and filling them from the work itself."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from poverka.method import specimen
from poverka.method.session import Session
from poverka.records import key_paths
from poverka.records import register as registers
from poverka.records.atomic import file_stem, free_name
from poverka.records.register import MeterType, Register, load_meter_types, load_register
from poverka.records.text_file import about
from poverka.records.workspace import Workspace

# A session's key, and the register's.
_SHARED = {
    "laboratory": "laboratory",
    "standard": "standard",
    "equipment": "equipment",
    "conditions.room_m": "room_m",
    "verification.verifier": "verifier",
}


def change_register(workspace: Workspace, edit: Callable[[Register], Any]) -> Register:
    """Edit the file as it is now, since another bench may share it."""
    old = load_register(workspace)
    new: Register = edit(old)
    key_paths.check_consistent(new)
    if new != old:
        registers.save(workspace.register, new)
    return new


def forget_meter_type(path: Path) -> None:
    with about(path):
        path.unlink()


def with_todays_equipment(session: Session, register: Register) -> Session:
    return replace(
        session,
        laboratory=register.laboratory,
        standard=register.standard,
        equipment=register.equipment,
    )


def with_blanks_filled(session: Session, register: Register) -> Session:
    """For a draft that was started here before the laboratory's details were entered."""
    if session.revision or [entry.action for entry in session.log.entries[:1]] != ["create"]:
        return session
    for session_key, key in _SHARED.items():
        path = key_paths.path_of(session_key)
        if key_paths.get(session, path) == getattr(registers.NEW_REGISTER, key):
            session = key_paths.put(session, path, getattr(register, key))
    return session


class Memory:
    """Carries what is typed in a session over to the register, so that it is entered once.

    Only while the session's copy equals the register's: an old or foreign session changes nothing.
    """

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._new_type: Path | None = None

    def learn(self, old: Session, new: Session) -> None:
        if new.verification.simulated:
            return
        change_register(self._workspace, lambda register: _learned(register, old, new))
        if new.meter.type and _type_of(old) != _type_of(new):
            self._learn_type(_type_of(old), _type_of(new))

    def _learn_type(self, old: MeterType, new: MeterType) -> None:
        known = {
            _identity(found): (path, found)
            for path, found in load_meter_types(self._workspace).items()
            if isinstance(found, MeterType)
        }
        if _identity(new) in known:
            path, stored = known[_identity(new)]
            if stored == old:
                registers.save(path, new)
            return
        # A new name makes a new type, unless it only corrects the one just begun.
        path = free_name(self._workspace.meters / f"{file_stem(' '.join(_identity(new)))}.toml")
        registers.save(path, new)
        if self._new_type:
            forget_meter_type(self._new_type)
        self._new_type = path


def _learned(register: Register, old: Session, new: Session) -> Register:
    for session_key, key in _SHARED.items():
        before, after = (
            key_paths.get(session, key_paths.path_of(session_key)) for session in (old, new)
        )
        if getattr(register, key) == before:
            register = replace(register, **{key: after})
    if new.verification.authority != old.verification.authority:
        register = replace(register, authority=new.verification.authority)
    just_started = [entry.action for entry in old.log.entries[-1:]] == ["create"]
    if just_started or new.verification.number != old.verification.number:
        register = replace(register, last_number=new.verification.number)
    return register


def _type_of(session: Session) -> MeterType:
    meter = specimen.as_type(session.meter)
    return MeterType(registers.FORMAT, session.verification.interval_months, meter)


def _identity(meter_type: MeterType) -> tuple[str, str]:
    return meter_type.meter.type, meter_type.meter.modification
