"""The report to Росаккредитация. No schema is known: this is what public generators agree on."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from poverka.documents.paper_number import digits_in
from poverka.documents.registries.xml import fill
from poverka.language.i18n import _
from poverka.language.labels import label
from poverka.language.matching import folded
from poverka.language.problem import Problem
from poverka.method.evaluation import Evaluation
from poverka.method.session import Verdict
from poverka.method.validity import valid_until

MOST_A_FILE = 199
_DRAFT = 1  # so that somebody looks it over on the portal before it is sent


class Employee(NamedTuple):
    last: str
    first: str
    middle: str
    snils: str


Staff = Mapping[str, Employee]  # by the name that sessions give


def gaps_in(evaluation: Evaluation, staff: Staff) -> Iterator[Problem]:
    verification = evaluation.session.verification
    if not digits_in(verification.record_number):
        remedy = _("Take it from the portal's answer, with poverka receipt or poverka record.")
        yield Problem(_("It is missing."), remedy, place=label("verification.record_number"))
    needs_interval = evaluation.verdict is Verdict.FIT and not verification.is_primary
    if needs_interval and verification.interval_months is None:
        place = label("verification.interval_months")
        yield Problem(_("It is missing."), _("Amend the session instead."), place=place)
    remedy = _("Enter it among the verifiers on the Laboratory page, or in lab.toml.")
    if (employee := _employee(staff, verification.verifier)) is None:
        cause = _("The laboratory does not list the verifier “{name}”.")
        yield Problem(cause.format(name=verification.verifier), remedy, place="[[verifiers]]")
        return
    for key in ("last", "first", "snils"):
        place = f"{label(f'verifiers.{key}')} ({verification.verifier}, verifiers.{key})"
        if not getattr(employee, key).strip():
            yield Problem(_("It is missing."), remedy, place=place)
        elif key == "snils" and not re.fullmatch("[0-9]{11}", _digits(employee.snils)):
            yield Problem(_("It is 11 digits."), remedy, place=place)


def report(evaluations: Sequence[Evaluation], staff: Staff) -> list[bytes]:
    """The sessions must have no gaps."""
    files = []
    for start in range(0, len(evaluations), MOST_A_FILE):
        message = Element("Message")
        data = SubElement(message, "VerificationMeasuringInstrumentData")
        for evaluation in evaluations[start : start + MOST_A_FILE]:
            _add(SubElement(data, "VerificationMeasuringInstrument"), evaluation, staff)
        fill(message, SaveMethod=_DRAFT)
        indent(message)
        files.append(tostring(message, encoding="utf-8", xml_declaration=True) + b"\n")
    return files


def _add(item: Element, evaluation: Evaluation, staff: Staff) -> None:
    verification, is_fit = evaluation.session.verification, evaluation.verdict is Verdict.FIT
    employee = _employee(staff, verification.verifier)
    assert employee is not None
    fill(
        item,
        NumberVerification=digits_in(verification.record_number),
        DateVerification=verification.date,
        DateEndVerification=valid_until(verification) if is_fit else None,
        TypeMeasuringInstrument=evaluation.session.meter.type,
    )
    approved = SubElement(item, "ApprovedEmployees")
    fill(
        SubElement(approved, "Name"),
        Last=employee.last,
        First=employee.first,
        Middle=employee.middle,
    )
    fill(approved, SNILS=_digits(employee.snils))
    fill(item, ResultVerification=1 if is_fit else 2)


def _employee(staff: Staff, name: str) -> Employee | None:
    alike = (one for own, one in staff.items() if folded(own) == folded(name))
    return staff.get(name) or next(alike, None)


def _digits(snils: str) -> str:
    return re.sub("[ -]", "", folded(snils))
