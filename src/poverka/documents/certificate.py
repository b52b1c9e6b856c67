"""What goes back with the meter: the certificate (5.2), passport entry (5.3) or notice (5.4)."""

from collections.abc import Iterator

from poverka.documents import parts
from poverka.documents.model import (
    Block,
    Document,
    Fields,
    Heading,
    PageBreak,
    Paragraph,
    Title,
)
from poverka.documents.results import results_table
from poverka.language import display
from poverka.language.i18n import _
from poverka.language.labels import kind_word, label, meter_title, modification_of, numbered
from poverka.language.problem import after_colons
from poverka.method.evaluation import Evaluation
from poverka.method.session import Session
from poverka.method.validity import valid_until

_BLANK = "_________"


def certificate(evaluation: Evaluation) -> Document:
    session, title = evaluation.session, _("CERTIFICATE OF VERIFICATION")
    conclusion = _("The verification shows that the meter is fit for use.")
    blocks: list[Block] = [
        Title(title, f"№ {paper_number('С', session)}"),
        Fields([(_("Valid until"), display.day(valid_until(session.verification)))]),
        _particulars(evaluation),
        parts.signatures(session, conclusion, head=True, mark=_("Verification mark")),
        PageBreak(),
        Heading(_("Results of the verification")),
        results_table(evaluation),
        *map(Paragraph, (*parts.shapes(session.meter), *parts.allowances(session))),
        parts.signatures(session, ""),
    ]
    return parts.document("certificate", title, evaluation, blocks)


def notice(evaluation: Evaluation) -> Document:
    session, title = evaluation.session, _("NOTICE OF UNSUITABILITY")
    blocks: list[Block] = [
        Title(title, f"№ {paper_number('И', session)}"),
        _particulars(evaluation),
        Heading(_("Reasons for unsuitability")),
        *map(Paragraph, parts.reasons(evaluation)),
        parts.signatures(
            session, _("The verification shows that the meter is unfit for use."), head=True
        ),
    ]
    return parts.document("notice", title, evaluation, blocks)


def passport_entry(evaluation: Evaluation) -> Document:
    session, title = evaluation.session, _("Entry for the meter's passport")
    verification, antennas = session.verification, parts.composition(session.meter)
    text = _(
        "Verification under MI 1106-86 was carried out on {date} {scope}, protocol № {number}. "
        "The meter {meter} is fit for use. The verification is valid until {until}."
    ).format(
        date=display.day(verification.date),
        number=verification.number or _BLANK,
        scope=parts.scope(evaluation),
        meter=meter_title(session.meter)
        + (f" ({_('Comprising').lower()}: {antennas})" if antennas else ""),
        until=display.day(valid_until(verification)) or _BLANK,
    )
    blocks = [Title(title), Paragraph(text), parts.signatures(session, "")]
    return parts.document("passport", title, evaluation, blocks)


def paper_number(letter: str, session: Session) -> str:
    """С-АБ/18-12-2026/123456789. The last part is blank until the registry has given it."""
    verification = session.verification
    day = f"{verification.date:%d-%m-%Y}" if verification.date else _BLANK
    cipher = session.laboratory.cipher or "___"
    return f"{letter}-{cipher}/{day}/{verification.record_number or _BLANK}"


def _conditions(session: Session) -> Iterator[str]:
    for day, conditions in parts.worked_days(session):
        values = (
            f"{label(f'conditions.{key}').lower()} {value}"
            for key in conditions.measured
            if (value := parts.condition(conditions, key))
        )
        if text := "; ".join(values):
            yield after_colons(day, text)


def _particulars(evaluation: Evaluation) -> Fields:
    session = evaluation.session
    meter, verification, standard = session.meter, session.verification, session.standard
    name = (meter.name or _("Field-strength meter"), meter.type, modification_of(meter))
    registered = standard.registry_number and _("registry number {number}").format(
        number=standard.registry_number
    )
    antennas = parts.composition(meter)
    return Fields(
        [
            (_("Measuring instrument"), ", ".join(filter(None, name))),
            (label("meter.registry_number"), meter.registry_number),
            (label(f"meter.{meter.number_key}"), meter.number),
            *([(_("Comprising"), antennas)] if antennas else []),
            (label("verification.submitted_by"), verification.submitted_by),
            (label("verification.kind"), kind_word(verification)),
            (_("Scope of verification"), parts.scope(evaluation)),
            (_("Method"), parts.method_title()),
            (_("Standards used"), ", ".join(filter(None, (numbered(standard), registered)))),
            (_("Conditions"), ". ".join(_conditions(session)) or parts.NONE),
            (label("verification.number"), verification.number),
            (label("verification.record_number"), verification.record_number),
        ]
    )
