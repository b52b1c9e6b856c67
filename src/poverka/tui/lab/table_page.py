"""A calibration table, entered pair by pair, pasted or imported."""

from typing import NamedTuple

from poverka.language import display
from poverka.language.i18n import N_, _
from poverka.language.labels import label
from poverka.language.quantities import parse_quantity, unit_name
from poverka.method.record import Table, key_of
from poverka.tui.app import PoverkaApp
from poverka.tui.forms.fields import Fields
from poverka.tui.forms.form import Form
from poverka.tui.forms.rows import Entry, Link, Row, Section
from poverka.tui.lab.import_page import ImportPage


class TableKind(NamedTuple):
    key: str
    titles: tuple[str, str]
    units: tuple[str, str]
    hint: str
    import_kind: str = ""


CURVE = TableKind(
    "curve",
    (N_("Current"), N_("EMF")),
    ("mA", "mV"),
    N_("4.3.8  Points of the calibration graph, up to the nominal current or a little over."),
    "curve",
)
K_TABLE = TableKind("k", (N_("Frequency"), "k"), ("MHz", ""), N_("4.3.9  k against frequency."))
FACTORS = TableKind(
    "factors",
    (N_("Frequency"), N_("Factor")),
    ("MHz", "dB"),
    N_("From this very loop's calibration. They must cover its sub-bands."),
    "factors",
)


def table_link(app: PoverkaApp, owner: Fields, kind: TableKind) -> Link:
    table = owner.get(kind.key) or ()
    title = _("k against frequency") if kind is K_TABLE else label(key_of((*owner.base, kind.key)))
    return Link(
        title,
        lambda: app.show(TablePage(title, owner, kind)),
        _("rows: {count}").format(count=len(table)),
        hint=_(kind.hint),
        wanted=len(table) < (2 if kind is CURVE else 1),
        findings=owner.findings(kind.key),
    )


class TablePage(Form):
    def __init__(self, title: str, owner: Fields, kind: TableKind) -> None:
        super().__init__()
        self._title, self._owner, self._kind = title, owner, kind
        self._first: float | None = None  # half of a new row
        self._go_to_new_row()

    @property
    def _table(self) -> Table:
        return self._owner.get(self._kind.key) or ()

    def heading(self) -> str:
        return self._title

    def rows(self) -> list[Row]:
        kind, guard = self._kind, self._owner.subject.require_editable
        first = "" if self._first is None else display.plain(self._first)
        hint = f"{_(kind.hint)} {_('Enter on an empty field ends the table.')}"
        entries = zip(
            kind.titles, (first, ""), (self._take_first, self._add), kind.units, strict=True
        )
        rows: list[Row] = [
            *(self._stored_row(n, pair) for n, pair in enumerate(self._table, start=1)),
            Section(_("New row")),
            *(
                Entry(_(title), value, accept, unit_name(unit) or " ", hint=hint, guard=guard)
                for title, value, accept, unit in entries
            ),
        ]
        if kind.import_kind:
            hint = _("Or paste the table here, with its header.")
            rows.append(Link(_("Import from a file"), self._import, hint=hint))
        return rows

    def following(self, rows: list[Row], was_wanted: bool) -> int | None:
        return None if self._first is None else len(self._table) + 2

    def completed(self) -> None:
        self.host.back()
        parent = self.host.page
        if isinstance(parent, Form) and not parent.rows()[parent.cursor].wanted:
            parent.move_on()

    def paste(self, text: str) -> None:
        if self._kind.import_kind and len(text.strip().splitlines()) > 1:
            self._import(text)
        else:
            super().paste(text)

    def _stored_row(self, number: int, pair: tuple[float, float]) -> Link:
        def remove() -> None:
            self._store(tuple(row for row in self._table if row != pair))

        def retype() -> None:
            self._first, self.cursor = pair[0], len(self._table) + 2

        first, second = map(display.quantity, pair, self._kind.units)
        return Link(f"{number}.  {first}", retype, second, remove)

    def _take_first(self, text: str) -> None:
        self._first = parse_quantity(text, self._kind.units[0]) if text else None

    def _add(self, text: str) -> None:
        if text and self._first is not None:
            pairs = {**dict(self._table), self._first: parse_quantity(text, self._kind.units[1])}
            self._store(tuple(sorted(pairs.items())))
            self._first = None
        self._go_to_new_row()
        self.stay()

    def _store(self, table: Table) -> None:
        self._owner.set(**{self._kind.key: table or (None if self._kind is K_TABLE else ())})

    def _go_to_new_row(self) -> None:
        self.cursor = len(self._table) + 1

    def _import(self, pasted: str = "") -> None:
        name = self._owner.get("name")
        self.host.show(ImportPage(self._owner.subject, self._kind.import_kind, name, pasted))
