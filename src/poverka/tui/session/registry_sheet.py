"""Filling in, on a sealed session, the details that the Аршин upload still lacks."""

from collections.abc import Callable

from poverka.bench.laboratory.editable import Scratch
from poverka.bench.registry import details
from poverka.bench.session.worksheet import Worksheet
from poverka.documents.registries import gaps
from poverka.language.i18n import _
from poverka.language.labels import terms
from poverka.language.problem import Problem
from poverka.method.record import KeyPath
from poverka.method.session import Verdict, VerificationKind
from poverka.tui.forms.fields import Fields
from poverka.tui.forms.rows import Choice, Entry, Link, Row, Text
from poverka.tui.forms.sheets import Sheet
from poverka.tui.page import Host


class _GapSheet(Sheet):
    def following(self, rows: list[Row], was_wanted: bool) -> int | None:
        later = range(self.cursor + 1, len(rows))
        return next((n for n in later if rows[n].wanted), len(rows) - 1)


def mark_rows(verification: Fields) -> list[Row]:
    """Where the mark was really put. The usual places stand until they are changed."""
    rows: list[Row] = []
    keys = ("mark_in_passport", "mark_on_meter")
    for key, is_there in zip(keys, verification.get("marks"), strict=True):
        row = verification.yes_no(key, _("Where the verification mark is put. Arshin is told."))
        row.value, row.wanted = is_there, False
        rows.append(row)
    return rows


def registry_sheet(
    app: Host, worksheet: Worksheet, paths: list[KeyPath], then: Callable[[], None]
) -> Sheet:
    scratch = Scratch(worksheet.session)
    sticker = [("verification", "sticker")] if worksheet.evaluation.verdict is Verdict.FIT else []

    def missing() -> dict[KeyPath, Problem]:
        return dict(gaps.gaps_in(scratch.record, worksheet.evaluation.verdict))

    def save() -> None:
        for problem in missing().values():
            raise problem
        details.fill_in_registry_details(worksheet, scratch.record)
        app.back()
        then()

    def rows() -> list[Row]:
        open_gaps = missing()
        found: list[Row] = [Text(_("The registry needs these. Saving them makes a new revision."))]
        for path in dict.fromkeys((*paths, *sticker, *open_gaps)):
            row = _row_for(Fields(scratch, path[:-1]), str(path[-1]))
            row.wanted = not row.value
            if problem := open_gaps.get(path):
                row.wanted, row.hint = True, f"{problem.cause} {problem.remedy}"
            found.append(row)
            if path == ("meter", "registry_number"):
                found.append(old := Fields(scratch, ("meter",)).yes_no("before_1993"))
                old.wanted = not scratch.record.meter.registry_number and not old.value
        found += mark_rows(Fields(scratch, ("verification",))) if sticker else []
        return [*found, Link(_("Save, and issue the papers with the upload"), save)]

    return _GapSheet(_("Arshin upload"), rows)


def _row_for(fields: Fields, key: str) -> Entry | Choice:
    if key == "kind":
        return fields.choice(key, terms(VerificationKind))
    if fields.base == ("conditions",):
        return fields.number(key)
    if key == "date":
        return fields.day(key)
    row = fields.whole(key) if key == "interval_months" else fields.text(key)
    if fields.base[0] == "equipment":
        row.label += f" ({fields.get('type')})"
    return row
