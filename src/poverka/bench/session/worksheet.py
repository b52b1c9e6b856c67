"""An open session. Every change goes through here: checked, logged, saved, then shown."""

import threading
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple, Self

from msgspec.structs import replace

from poverka.bench import clock, people
from poverka.bench.archive import revisions
from poverka.bench.session import logbook
from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.method.evaluation import Evaluation, evaluate
from poverka.method.session import Session
from poverka.records import key_paths, limits
from poverka.records.atomic import free_name, write_atomically
from poverka.records.session_file import OldRevision, SessionFile, is_old_revision
from poverka.records.toml_writer import dump
from poverka.records.workspace import Workspace

Edit = Callable[[Session], Session]


class _Undo(NamedTuple):
    session: Session
    verifier: str
    elsewhere: list[Callable[[], object]]  # what the change wrote outside the session


class Worksheet:
    def __init__(self, file: SessionFile, session: Session, workspace: Workspace) -> None:
        self.file = file
        self.workspace = workspace
        self.evaluation: Evaluation = evaluate(session)
        self.in_use_elsewhere = False
        self.saved_at: datetime | None = None
        self.unsaved: Problem | None = None  # why the file lags behind the screen
        self.rescue_copy: Path | None = None
        self._superseded = session.result if is_old_revision(file.path) else None
        self.verifier = ""  # who has said that they are working. They take over the signature
        self._history: list[_Undo] = []
        self._turn = threading.RLock()  # a sweep and the keyboard may both write

    @classmethod
    def open(cls, path: Path, workspace: Workspace) -> Self:
        file = SessionFile(path)
        worksheet = cls(file, file.read(), workspace)
        if not worksheet.session.sealed:  # a reviewer must not lock anyone out
            worksheet.in_use_elsewhere = not file.claim()
            if file.changed_outside:  # the last writer saved between the read and the claim
                worksheet.reload()
        return worksheet

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    @property
    def session(self) -> Session:
        return self.evaluation.session

    @property
    def path(self) -> Path:
        return self.file.path

    @property
    def read_only(self) -> bool:
        return self.session.sealed or self.in_use_elsewhere

    @property
    def only_in_memory(self) -> bool:
        """Whether leaving now would lose values."""
        return self.unsaved is not None and self.rescue_copy is None

    def require_editable(self) -> None:
        if self.session.sealed:
            raise Problem(
                _("The session is finished and read-only."),
                _("To change it, amend it on the Result step."),
            )
        self.require_claim()

    @property
    def is_old_revision(self) -> bool:
        """As it was last looked up."""
        return self.session.sealed and self.session.result == self._superseded

    def require_claim(self) -> None:
        if self.look_for_amendment():
            raise OldRevision
        if self.in_use_elsewhere or not self.file.claim():
            marker = self.file.lock.warning
            raise Problem(
                _("The session is open in another window, so it is read-only here."),
                f"{_('Close it there, then open it again.')} {marker.remedy if marker else ''}",
            )

    def look_for_amendment(self) -> bool:
        """On a fresh read, since another bench may have amended this session or a copy of it."""
        session = self.session
        if revisions.is_superseded(session, self.path, self.workspace):
            self._superseded = session.result
        return self.is_old_revision

    def catch_up(self) -> None:
        """A reader takes what the file's writer has saved since, short of an amendment."""
        if self.read_only and not self.look_for_amendment() and self.file.changed_outside:
            self.reload()
            self.look_for_amendment()

    def logged(self, new: Session, action: str, **details: Any) -> Session:
        """`new` with its entries in the log, in the name of whoever is working."""
        old, typed_name = self.session, new.verification.verifier
        if typed_name != old.verification.verifier and action != "undo":
            self.verifier = typed_name
        elif self.verifier and not new.sealed:
            new = replace(new, verification=replace(new.verification, verifier=self.verifier))
        return logbook.logged(old, new, action, self._logged_as(new), **details)

    def change(
        self,
        edit: Edit,
        action: str,
        *,
        source: logbook.Source = "",
        reason: str = "",
        typed: str = "",
        undoable: bool = True,
    ) -> None:
        """Apply an edit. If it cannot be saved it is kept all the same, and `unsaved` says why."""
        with self._turn:
            self.require_editable()
            old, new = self.session, edit(self.session)
            if new == old:
                return
            key_paths.check_consistent(new)
            limits.check_points(len(new.points))
            if undoable:
                self._history.append(_Undo(old, self.verifier, []))
            new = self.logged(new, action, source=source, reason=reason, typed=typed)
            if undoable or self.file.is_on_disk:
                self._keep(new)
            else:  # the program's own proposals do not make an untouched job a file
                self.evaluation = evaluate(new)

    def with_undo(self, take_back: Callable[[], object]) -> None:
        """Undoing the last change must also do this."""
        self._history[-1].elsewhere.append(take_back)

    def note(self, action: str, field: str = "", **details: str) -> None:
        """Log something that was done on the bench, and changes no value."""
        with self._turn:
            by = self._logged_as(self.session)
            self._keep(logbook.noted(self.session, action, by, field, **details))

    def undo(self) -> None:
        with self._turn:
            self.require_editable()
            if not self._history:
                raise Problem(_("There is nothing to undo."))
            earlier, self.verifier, elsewhere = self._history.pop()
            self._keep(self.logged(earlier, "undo"))
            for take_back in reversed(elsewhere):
                take_back()

    def commit(self, session: Session) -> None:
        """On the disk or not at all, and never undone: for sealing, amending and commands."""
        with self._turn:
            self.require_claim()
            self._write(self.file, session)
            self._history.clear()
            if session.sealed:
                self.file.release()

    def save(self) -> None:
        with self._turn:
            self._keep(self.session)

    def save_as(self, path: Path) -> None:
        path = free_name(path / self.path.name) if path.is_dir() else path.with_suffix(".toml")
        file = SessionFile(path)
        if path.exists() or not file.claim():
            raise Problem(_("This file already exists."), _("Choose another name."), file=path)
        with self._turn:
            try:
                self._write(file, self.session)
            except Problem:
                file.release()
                raise
            self.file.release()
            self.file = file

    def reload(self) -> None:
        """Take the file as it now is. Values that were only here stay in the rescue copy."""
        with self._turn:
            self.evaluation = evaluate(self.file.read())
            self.unsaved = self.rescue_copy = None
            self._history.clear()

    def close(self) -> None:
        if self.unsaved:
            self.save()
        self.file.release()

    def _logged_as(self, session: Session) -> str:
        known = self.verifier or people.remembered(self.workspace)
        return known or session.verification.verifier or people.login()

    def _keep(self, session: Session) -> None:
        try:
            self.require_claim()
            self._write(self.file, session)
        except Problem as problem:
            self._rescue(session)
            self.unsaved = problem
            self.evaluation = evaluate(session)

    def _write(self, file: SessionFile, session: Session) -> None:
        file.write(session)
        self.saved_at, self.unsaved = clock.now(), None
        self.evaluation = evaluate(session)
        if self.rescue_copy:
            with suppress(OSError):
                self.rescue_copy.unlink()
            self.rescue_copy = None

    def _rescue(self, session: Session) -> None:
        copy = self.rescue_copy or free_name(self.workspace.rescue / self.path.name)
        try:
            write_atomically(copy, dump(session))
            self.rescue_copy = copy
        except Problem:
            self.rescue_copy = None
