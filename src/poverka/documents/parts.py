"""Blocks and phrases that several papers have in common."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from msgspec import Struct, structs

from poverka.documents.model import Block, Document, Paragraph, Signatures, Table
from poverka.language import display
from poverka.language.findings import describe
from poverka.language.i18n import _, language
from poverka.language.labels import label, status_word, unit_of
from poverka.language.problem import printable
from poverka.language.quantities import unit_name
from poverka.method.evaluation import Evaluation
from poverka.method.point_result import PointResult, Status
from poverka.method.session import Conditions, Session

NONE = "—"


def document(kind: str, title: str, evaluation: Evaluation, blocks: list[Block]) -> Document:
    session = evaluation.session
    laboratory = session.laboratory
    accreditation = laboratory.accreditation and f"{label('laboratory.accreditation')}: "
    paper = Document(
        kind=kind,
        title=title,
        language=language(),
        date=session.verification.date or date(1986, 1, 1),  # PDF/A demands one
        organisation=[*filter(None, (laboratory.name, accreditation + laboratory.accreditation))],
        warning=". ".join(warnings(evaluation)),
        footer=session.result.digest if session.result else "",
        page_words=(_("Page"), _("of")),
        blocks=blocks,
    )
    cleaned: Document = _printable(paper)
    return cleaned


def _printable(value: Any) -> Any:
    """Every string in a paper, without the control codes that XML and PDF/A forbid."""
    if isinstance(value, Struct):
        return type(value)(*map(_printable, structs.astuple(value)))
    if isinstance(value, list | tuple):
        return type(value)(map(_printable, value))
    return printable(value) if isinstance(value, str) else value


def warnings(evaluation: Evaluation) -> list[str]:
    session = evaluation.session
    marks = {
        _("DRAFT"): evaluation.is_draft,
        _("SEAL BROKEN"): evaluation.seal_broken,
        _("SIMULATED: invented data, not a real verification"): session.verification.simulated,
    }
    return [text for text, applies in marks.items() if applies]


def method_title() -> str:
    return _(
        "MI 1106-86 “Field-strength meters with loop antennas, 0.01–30 MHz. Verification method”"
    )


def headed(title: str, unit: str | None) -> str:
    return f"{title}, {unit_name(unit)}" if unit else title


def optional(value: float | None) -> str:
    return NONE if value is None else display.plain(value)


def condition(session: Session, key: str) -> str:
    value = session.conditions.measured[key]
    return "" if value is None else display.quantity(value, unit_of(f"conditions.{key}"))


def allowance(conditions: Conditions) -> Iterator[Block]:
    if extra := conditions.extra_error:
        text = _(
            "The conditions are allowed under note 1 of clause 3.1: {reason}. The meter and the "
            "equipment are within their working conditions. An additional error of {value} is "
            "added to the permitted error."
        )
        reason = conditions.allowance.reason.rstrip(". ")
        yield Paragraph(text.format(reason=reason, value=display.quantity(*extra)))


def reasons(evaluation: Evaluation) -> list[str]:
    return [
        _("{text} (clause {clause})").format(text=describe(f).rstrip("."), clause=f.clause) + "."
        for f in evaluation.reasons
    ]


def shared_error_unit(evaluation: Evaluation) -> str | None:
    """The unit for a column's header, unless the sub-bands differ and each cell needs its own."""
    found = {result.error_unit for result in evaluation.points} - {None}
    return found.pop() if len(found) == 1 else None


def point_key(result: PointResult) -> list[str]:
    return [result.point.band, optional(result.point.frequency_mhz)]


def point_key_header() -> list[str]:
    return [label("points.band"), headed(label("points.frequency_mhz"), "MHz")]


def results_table(evaluation: Evaluation) -> Table:
    """The table of the method's appendix."""
    unit, error_unit = evaluation.session.meter.unit, shared_error_unit(evaluation)
    rows = []
    for result in evaluation.points:
        own_unit = None if error_unit else result.error_unit
        figures = display.error_and_limit(
            result.error, result.limit, result.error_unit, short_limit=False
        )
        rows.append(
            [
                *point_key(result),
                display.reading(result.mean, unit) or NONE,
                display.reading(result.reference, unit) or NONE,
                *(display.with_unit(text, own_unit) if text else NONE for text in figures),
                status_word(result.status).lower(),
            ]
        )
    header = [
        *point_key_header(),
        headed(_("Measured field"), unit),
        headed(_("Reference field"), unit),
        headed(_("Error"), error_unit),
        headed(_("Permitted error"), error_unit),
        _("Result"),
    ]
    failed = [n for n, result in enumerate(evaluation.points) if result.status is Status.FAIL]
    return Table(header, rows, "crrrrrc", failed)


def signatures(session: Session, conclusion: str, *, head: bool = False, mark: str = "") -> Block:
    laboratory = session.laboratory
    rows = [(label("verification.verifier"), session.verification.verifier)]
    if head:
        rows.insert(0, (laboratory.head_post or _("Head of the laboratory"), laboratory.head))
    day = f"{label('verification.date')}: {display.day(session.verification.date)}"
    return Signatures(conclusion, rows, (_("signature"), _("surname and initials")), day, mark)
