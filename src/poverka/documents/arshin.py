"""The upload for ФГИС «Аршин», after its schema of 2022-12-21."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from poverka.documents import parts
from poverka.language.i18n import _, speaking
from poverka.language.labels import label
from poverka.language.problem import Problem, printable
from poverka.method.evaluation import Evaluation
from poverka.method.record import KeyPath, key_of, key_text
from poverka.method.session import Session, Verdict
from poverka.method.validity import valid_until

NAMESPACE = "urn://fgis-arshin.gost.ru/module-verifications/import/2020-06-19"
MAX_BYTES = 5_000_000

_OPEN = f'<?xml version="1.0" encoding="utf-8"?>\n<application xmlns="{NAMESPACE}">\n'.encode()
_CLOSE = b"</application>\n"


class Gap(NamedTuple):
    """A field that the registry would refuse."""

    path: KeyPath
    problem: Problem


def gaps(session: Session, verdict: Verdict) -> Iterator[Gap]:
    meter, verification = session.meter, session.verification
    if meter.registry_number or not meter.before_1993:
        remedy = _("Fill it in, or mark the meter as in service before June 1993.")
        yield from _text(("meter", "registry_number"), meter.registry_number, 32, remedy)
    else:
        yield from _text(("meter", "type"), _old_type_title(session), 512)
    yield from _text(("meter", meter.number_key), meter.number, 128)
    remedy = _("If there is none, write “нет модификации”.")
    yield from _text(("meter", "modification"), meter.modification, 128, remedy)
    if not re.fullmatch("[А-Я]{1,3}", session.laboratory.cipher):
        remedy = _("It is one to three Cyrillic capitals. Latin lookalikes fail.")
        yield _gap(("laboratory", "cipher"), session.laboratory.cipher, remedy)
    yield from _text(("verification", "submitted_by"), verification.submitted_by, 512)
    yield from _text(("verification", "verifier"), verification.verifier, 128)
    for key in ("date", "kind"):
        if getattr(verification, key) is None:
            yield _gap(("verification", key), "")
    if verdict is Verdict.FIT:
        if verification.interval_months is None and not verification.is_primary:
            yield _gap(("verification", "interval_months"), "")
        if not re.fullmatch("([0-9]{11})?", verification.sticker):
            yield _gap(("verification", "sticker"), verification.sticker, _("It is 11 digits."))
    yield from _means_and_conditions(session)


def warnings(evaluation: Evaluation) -> Iterator[str]:
    verification = evaluation.session.verification
    if evaluation.verdict is Verdict.FIT and not verification.sticker:
        yield _("There is no sticker number. The 2022 schema wants one; the portal may not.")
    if evaluation.verdict is Verdict.FIT and verification.interval_months is None:
        yield _("There is no interval, so the record has no valid-until date.")
    if verification.record_number:
        yield _("It already has a registry record. Uploading it again would make a second one.")


def upload(evaluations: Sequence[Evaluation]) -> list[bytes]:
    """One file, or more if one would be too large. The sessions must have no gaps."""
    files: list[list[bytes]] = []
    room = 0
    for evaluation in evaluations:
        data = record(evaluation)
        if len(data) > room:
            files.append([])
            room = MAX_BYTES - len(_OPEN) - len(_CLOSE)
        files[-1].append(data)
        room -= len(data)
    return [b"".join((_OPEN, *results, _CLOSE)) for results in files]


def record(evaluation: Evaluation) -> bytes:
    with speaking("ru"):
        result = _result(evaluation)
    indent(result)
    return tostring(result, encoding="unicode").encode() + b"\n"


def _means_and_conditions(session: Session) -> Iterator[Gap]:
    yield from _text(("standard", "registry_number"), session.standard.registry_number, 32)
    for index, item in enumerate(session.equipment):
        if item.type:
            for key, longest in (("registry_number", 32), ("serial", 128)):
                yield from _text(("equipment", index, key), getattr(item, key), longest)
    for key, value in list(session.conditions.measured.items())[:3]:
        if value is None:
            yield _gap(("conditions", key), "")


def _text(path: KeyPath, value: str, longest: int, remedy: str = "") -> Iterator[Gap]:
    if not printable(value).strip():
        yield _gap(path, "", remedy)
    elif len(value) > longest:
        yield _gap(path, value, _("It takes at most {count} characters.").format(count=longest))


def _gap(path: KeyPath, value: str, remedy: str = "") -> Gap:
    cause = _("The registry does not take “{value}”.") if value else _("The registry needs it.")
    place = f"{label(key_of(path))} ({key_text(path)})"
    return Gap(
        path, Problem(cause.format(value=value[:40]), remedy or _("Fill it in."), place=place)
    )


def _old_type_title(session: Session) -> str:
    return f"{session.meter.name} {session.meter.type}".strip()


def _result(evaluation: Evaluation) -> Element:
    session, fit = evaluation.session, evaluation.verdict is Verdict.FIT
    meter, verification = session.meter, session.verification
    result = Element("result")
    _fill(
        SubElement(SubElement(result, "miInfo"), "singleMI"),
        mitypeNumber=meter.registry_number,
        milmitypeTitle="" if meter.registry_number else _old_type_title(session),
        manufactureNum=meter.serial,
        inventoryNum="" if meter.serial else meter.inventory_number,
        modification=meter.modification,
    )
    _fill(
        result,
        signCipher=session.laboratory.cipher,
        miOwner=verification.submitted_by,
        vrfDate=verification.date,
        validDate=valid_until(verification) if fit else None,
        type="1" if verification.is_primary else "2",
        calibration="false",
    )
    if fit:
        departmental = verification.authority == "departmental"  # 5.3: both are marked
        _fill(
            SubElement(result, "applicable"),
            stickerNum=verification.sticker,
            signPass=str(departmental).lower(),
            signMi=str(departmental).lower(),
        )
    else:
        reasons = _within(1024, " ".join(parts.reasons(evaluation)))
        _fill(SubElement(result, "inapplicable"), reasons=reasons)
    _fill(result, docTitle="МИ 1106-86", metrologist=verification.verifier)
    _add_means(SubElement(result, "means"), session)
    values = [_over_the_days(session, key) for key in session.conditions.measured]
    _fill(
        SubElement(result, "conditions"),
        temperature=values[0],
        pressure=values[1],
        hymidity=values[2],  # sic
        other=_within(128, "; ".join(filter(None, values[3:5]))),
    )
    _fill(result, structure=_within(1024, parts.composition(meter)))
    scope = f"{_('Scope of verification')}: {parts.scope(evaluation)}."
    if evaluation.scope.extent == "reduced":
        _fill(SubElement(result, "brief_procedure"), characteristics=_within(1024, scope))
    remarks = (
        scope if evaluation.scope.extent == "full" else "",
        _("Verification after repair.") if verification.after_repair else "",
        *parts.allowances(session),
    )
    _fill(result, additional_info=_within(1024, " ".join(remarks)))
    return result


def _over_the_days(session: Session, key: str) -> str:
    days = [(day, parts.condition(own, key)) for day, own in parts.worked_days(session)]
    return _within(128, "; ".join(f"{v} ({day})" if day else v for day, v in days if v))


def _within(longest: int, text: str) -> str:
    return textwrap.shorten(text, longest, placeholder=" …")


def _add_means(means: Element, session: Session) -> None:
    _fill(SubElement(means, "mieta"), number=session.standard.registry_number)
    if named := [item for item in session.equipment if item.type]:
        others = SubElement(means, "mis")
        for item in named:
            _fill(
                SubElement(others, "mi"), typeNum=item.registry_number, manufactureNum=item.serial
            )


def _fill(parent: Element, **children: object) -> None:
    """In the order given. An empty element is invalid, so one with no value is left out."""
    for tag, value in children.items():
        if value:
            SubElement(parent, tag).text = printable(str(value))
