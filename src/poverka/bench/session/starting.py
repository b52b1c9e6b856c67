"""Starting a verification from what the laboratory has already entered."""

import re
from datetime import date
from pathlib import Path

from msgspec.structs import replace

from poverka.bench import clock
from poverka.bench.session import logbook
from poverka.bench.session.worksheet import Worksheet
from poverka.method import specimen
from poverka.method.session import FORMAT, Conditions, Session, Verification
from poverka.records import register as registers
from poverka.records.atomic import file_stem, free_name, write_atomically
from poverka.records.register import MeterType, Register, load_register
from poverka.records.session_file import SessionFile
from poverka.records.text_file import about, read_bytes
from poverka.records.workspace import Workspace


def new_session(register: Register, meter_type: MeterType | None, day: date) -> Session:
    meter_type = meter_type or MeterType(registers.FORMAT)
    return Session(
        FORMAT,
        "MI 1106-86",
        Verification(
            kind="periodic",
            authority=register.authority or "state",
            date=day,
            verifier=register.verifier,
            interval_months=meter_type.interval_months,
            simulated=register.simulated,
        ),
        register.laboratory,
        specimen.whole(meter_type.meter),
        register.standard,
        register.equipment,
        Conditions(room_m=register.room_m),
    )


def start(workspace: Workspace, meter_type: MeterType | None) -> Worksheet:
    register = load_register(workspace)
    return open_new(workspace, new_session(register, meter_type, clock.today()))


def verify_again(workspace: Workspace, last: Session, *, after_repair: bool = False) -> Worksheet:
    """The same meter and customer, with today's equipment and nothing measured."""
    same = MeterType(registers.FORMAT, last.verification.interval_months, last.meter)
    session = new_session(load_register(workspace), same, clock.today())
    verification = replace(
        session.verification,
        kind="primary" if after_repair else "periodic",
        after_repair=after_repair,
        submitted_by=last.verification.submitted_by,
        simulated=last.verification.simulated or session.verification.simulated,
    )
    return open_new(workspace, replace(session, verification=verification))


def open_new(workspace: Workspace, session: Session) -> Worksheet:
    """Claim the next free number. The file appears with the first value entered."""
    number = load_register(workspace).last_number
    while True:
        number = following(number, clock.now().year)
        file = SessionFile(workspace.sessions / f"{file_stem(number[-40:])}.toml")
        if not file.path.exists() and file.claim():
            break
    session = replace(session, verification=replace(session.verification, number=number))
    return Worksheet(file, logbook.logged(session, session, "create"), workspace)


def recover(workspace: Workspace, rescue_copy: Path) -> Path:
    """Move a rescue copy among the sessions, beside the file that it could not be saved to."""
    path = free_name(workspace.sessions / rescue_copy.name)
    write_atomically(path, read_bytes(rescue_copy))
    with about(rescue_copy):
        rescue_copy.unlink()
    return path


def following(number: str, year: int) -> str:
    """The next protocol number in the laboratory's own style. A new year starts from 1."""
    counted = re.fullmatch(r"(.*?)([0-9]{1,9})((?:[/-]20[0-9]{2}|/[0-9]{2})?\D{0,9})", number)
    if counted is None or re.fullmatch(r"20[0-9]{2}[/-][0-9]+", number):
        counted = re.fullmatch(rf"({year}[/-])([0-9]{{1,9}})()", number)
    if counted is None:
        return f"{year}-001"
    before, count, after = counted.groups()
    this_year = re.sub(r"(?<=[/-])20[0-9]{2}", str(year), after)
    this_year = re.sub(r"(?<=/)[0-9]{2}(?![0-9])", str(year)[2:], this_year)
    return f"{before}{int(count) + 1 if this_year == after else 1:0{len(count)}}{this_year}"
