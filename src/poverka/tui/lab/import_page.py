"""Importing a table: from a file or pasted, always with a preview first."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from poverka.bench.laboratory.editable import Editable
from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.records.text_file import read_bytes, typed_path
from poverka.tui import ink
from poverka.tui.forms.form import Form
from poverka.tui.forms.rows import Entry, Link, Row, Section, Text

if TYPE_CHECKING:
    from poverka.bench.imports.importing import Preview

_SHOWN_ROWS = 200


class ImportPage(Form):
    def __init__(self, editable: Editable, kind: str, name: str = "", pasted: str = "") -> None:
        editable.require_editable()
        super().__init__()
        self._editable, self._kind, self._item = editable, kind, name
        self._file, self._pasted, self._header = "", pasted, ""
        self._outcome: Preview[Any] | Problem | None = None
        self._read()

    def heading(self) -> str:
        return _("Import a table")

    def rows(self) -> list[Row]:
        where = _("CSV, TSV, XLSX or a Keysight correction file. Or paste the table here.")
        header = _("Only if the table's own header is missing or unclear, such as: I, mA; U, mV")
        source = self._file or (_("(pasted text)") if self._pasted else "")
        rows: list[Row] = [
            Entry(_("File"), source, self._take_file, hint=where),
            Entry(_("Header"), self._header, self._take_header, hint=header),
        ]
        outcome = self._outcome
        if isinstance(outcome, Problem):
            rows += [Section(_("Nothing was imported")), Text(str(outcome), "bad")]
        elif outcome:
            count = _("Import these rows ({count})").format(count=outcome.count)
            titles, units, *body = ink.columns(
                outcome.rows[:_SHOWN_ROWS], ">" * len(outcome.rows[0])
            )
            rows += [Link(count, self._apply), *(Text(note, "warn") for note in outcome.notes)]
            rows += [
                Section(_("Preview")),
                *(Text(head, "muted", wrap=False) for head in (titles, units)),
            ]
            rows += [Text(line, open=self._apply, wrap=False) for line in body]
        return rows

    def paste(self, text: str) -> None:
        if len(text.strip().splitlines()) < 2:
            super().paste(text)
            return
        self.discard()
        self._file, self._pasted = "", text
        self._read()

    def _take_file(self, text: str) -> None:
        self._file, self._pasted = text, ""
        self._read()

    def _take_header(self, text: str) -> None:
        self._header = text
        self._read()

    def _read(self) -> None:
        from poverka.bench.imports import importing

        self._outcome = None
        self.stay()
        if not (self._file or self._pasted):
            return
        try:
            data = read_bytes(typed_path(self._file)) if self._file else self._pasted.encode()
            request = importing.Request(self._kind, data, self._file, self._item, self._header)
            self._outcome = importing.preview(self._editable.record, request)
            self.cursor = 2
        except Problem as problem:
            self._outcome = problem

    def _apply(self) -> None:
        if self._outcome and not isinstance(self._outcome, Problem):
            record, source = self._outcome.record, Path(self._file).name or "pasted text"
            self.host.attempt(
                lambda: self._editable.change(lambda _old: record, source), self._done
            )

    def _done(self) -> None:
        self.host.back()
        self.host.page.say(_("Imported."))
