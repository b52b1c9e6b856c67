"""What a form can edit: a session, the register, a meter type or a scratch copy."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Protocol

from poverka.bench import clock
from poverka.bench.laboratory import keeping
from poverka.bench.session import starting
from poverka.method.findings import Finding
from poverka.method.record import Record
from poverka.method.session import Session
from poverka.method.session_rules import session_findings
from poverka.records import key_paths
from poverka.records import register as registers
from poverka.records.register import NEW_REGISTER, MeterType, load_register
from poverka.records.workspace import Workspace

AnyEdit = Callable[[Any], Record]


class Editable(Protocol):
    @property
    def record(self) -> Record: ...

    @property
    def findings(self) -> Sequence[Finding]: ...

    def require_editable(self) -> None: ...

    def change(self, edit: AnyEdit, source: str = "", typed: str = "") -> None: ...


class Scratch:
    """Edits stay in memory."""

    def __init__(self, record: Any) -> None:
        self.record = record

    @property
    def findings(self) -> Sequence[Finding]:
        return ()

    def require_editable(self) -> None:
        pass

    def change(self, edit: AnyEdit, source: str = "", typed: str = "") -> None:
        changed = edit(self.record)
        key_paths.check_consistent(changed)
        self._store(changed)
        self.record = changed

    def _store(self, record: Record) -> None:
        pass


class EditableRegister(Scratch):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(load_register(workspace))
        self._workspace = workspace

    @property
    def findings(self) -> Sequence[Finding]:
        return _as_for_today(starting.new_session(self.record, None, clock.today()))

    def change(self, edit: AnyEdit, source: str = "", typed: str = "") -> None:
        self.record = keeping.change_register(self._workspace, edit)


class EditableMeterType(Scratch):
    def __init__(self, path: Path, meter_type: MeterType) -> None:
        super().__init__(meter_type)
        self._path = path

    @property
    def findings(self) -> Sequence[Finding]:
        return _as_for_today(starting.new_session(NEW_REGISTER, self.record, clock.today()))

    def _store(self, record: Record) -> None:
        registers.save(self._path, record)


def _as_for_today(session: Session) -> list[Finding]:
    """What a verification started now would find."""
    return list(session_findings(session))
