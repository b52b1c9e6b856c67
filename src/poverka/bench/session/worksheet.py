"""An open session. Every change goes through here: checked, logged, saved, then shown."""

import threading
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Self

from poverka.bench import clock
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


class Worksheet:
    def __init__(self, file: SessionFile, session: Session, workspace: Workspace) -> None:
        self.file = file
        self.workspace = workspace
        self.evaluation: Evaluation = evaluate(session)
        self.in_use_elsewhere = False
        self.saved_at: datetime | None = None
        self.unsaved: Problem | None = None  # why the file lags behind the screen
        self.rescue_copy: Path | None = None
        self._history: list[Session] = []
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
        return self.session.sealed and is_old_revision(self.path)

    def require_claim(self) -> None:
        if self.is_old_revision:
            raise OldRevision
        if self.in_use_elsewhere or not self.file.claim():
            raise Problem(
                _("The session is open in another window, so it is read-only here."),
                _("Close it there, then open it again."),
            )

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
            self._keep(logbook.logged(old, new, action, source, reason, typed))
            if undoable:
                self._history.append(old)

    def note(self, action: str, field: str) -> None:
        """Log something that was done on the bench, and changes no value."""
        with self._turn:
            self._keep(logbook.noted(self.session, action, field))

    def undo(self) -> None:
        with self._turn:
            self.require_editable()
            if not self._history:
                raise Problem(_("There is nothing to undo."))
            self._keep(logbook.logged(self.session, self._history.pop(), "undo"))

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
