"""The portal's answer beside its upload: the pairs are shown before anything is stored."""

from functools import partial

from poverka.bench.registry import receipt, sending
from poverka.bench.registry.receipt import Pair
from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.records.text_file import typed_path
from poverka.records.workspace import Workspace
from poverka.tui.forms.form import Form
from poverka.tui.forms.rows import Entry, Link, Row, Section, Text
from poverka.tui.session.papers import produce


class ReceiptPage(Form):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._paths = {"response": "", "upload": sending.last_upload(workspace)}
        self._outcome: list[Pair] | Problem | None = None

    def heading(self) -> str:
        return _("The portal's answer")

    def rows(self) -> list[Row]:
        titles = {
            "response": (_("Answer"), _("The XML file that the portal gave for the upload.")),
            "upload": (
                _("Arshin upload"),
                _("The one that was loaded: from registry/, or arshin.xml among the papers."),
            ),
        }
        rows: list[Row] = [
            Entry(
                title,
                self._paths[key],
                partial(self._take, key),
                hint=hint,
                wanted=not self._paths[key],
            )
            for key, (title, hint) in titles.items()
        ]
        if isinstance(self._outcome, Problem):
            rows += [Section(""), *(Text(line, "bad") for line in str(self._outcome).splitlines())]
        elif pairs := self._outcome:
            store = partial(
                produce, self.host, partial(receipt.store, pairs, self._workspace), in_place=True
            )
            rows += [Link(_("Store these numbers and renew the certificates"), store), Section("")]
            rows += [Text(p.words, "bad" if p.reply.rejection else "", open=store) for p in pairs]
        return rows

    def _take(self, key: str, text: str) -> None:
        self._paths[key], self._outcome = text, None
        if not all(self._paths.values()):
            return
        self.stay()
        typed = map(typed_path, self._paths.values())
        response, upload = (
            path if path.exists() else self._workspace.root / path for path in typed
        )

        def work() -> list[Pair] | Problem:
            try:
                return receipt.pairs_of(response, upload, self._workspace)
            except Problem as problem:
                return problem

        self.host.wait_for(lambda _cancelled: work(), self._show)

    def _show(self, outcome: list[Pair] | Problem) -> None:
        self._outcome = outcome
        if not isinstance(outcome, Problem):
            self.cursor = len(self._paths)
