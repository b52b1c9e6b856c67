"""What the laboratory's register takes from the work itself.

A blank is filled silently, so that the first job enters everything once. To replace or remove a
stored value, or to add to a list that another job made, takes a yes.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from msgspec.structs import replace

from poverka.bench import people
from poverka.bench.laboratory import meter_types
from poverka.bench.session import numbering
from poverka.method.session import Session
from poverka.records import differences, shared_files
from poverka.records.differences import GONE, Address, Difference, Plain
from poverka.records.register import FORMAT, NEW_REGISTER, Register
from poverka.records.shared_files import ChangedMeanwhile
from poverka.records.workspace import Workspace

# What must agree for a session's table to be about the same thing as the register's
_SAME_THING = {"standard": ("type", "serial"), "laboratory": ("name",)}


@dataclass
class Lesson:
    """What one edit of a session would write, by file."""

    writes: dict[Path, list[Difference]] = field(default_factory=dict)
    needs_a_yes: list[Difference] = field(default_factory=list)


class Learner:
    """For one job, since it knows what that job itself has put there."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        # What the job may change unasked: the program's proposals, and lists and tables it began.
        self._own: dict[Path, set[Address]] = {}
        self._gave_factors = False

    def lesson(self, old: Session, new: Session, *, blanks_only: bool = False) -> Lesson:
        """Nothing is written yet. `blanks_only` is for an old job, which replaces nothing."""
        lesson = Lesson()
        if new.verification.simulated:
            return lesson
        self._of_register(lesson, old, new, blanks_only)
        self._of_meter_type(lesson, old, new, blanks_only)
        return lesson

    def write(self, lesson: Lesson, by: str) -> Callable[[], None]:
        """Returns its undo, which leaves alone whatever has been changed since."""
        written = {path: self._write(path, wanted, by) for path, wanted in lesson.writes.items()}

        def undo() -> None:
            for path, own in reversed(written.items()):
                self._write(path, differences.undoing(own), by, is_undo=True)

        return undo

    def may_renumber(self) -> None:
        """The laboratory's first number was the program's proposal."""
        self._own.setdefault(self._workspace.register, set()).add(("last_number",))

    def _write(
        self, path: Path, wanted: list[Difference], by: str, *, is_undo: bool = False
    ) -> list[Difference]:
        try:
            author = people.author(self._workspace, by)
            written = shared_files.write(self._workspace, path, wanted, author)
        except ChangedMeanwhile:
            if is_undo:
                return []
            raise
        for difference in written:
            self._own[path] = _own_after(self._own.get(path, set()), difference, is_undo)
            self._gave_factors |= difference.key.endswith(".factors") and not is_undo
        return written

    def _of_register(self, lesson: Lesson, old: Session, new: Session, blanks_only: bool) -> None:
        path, before = self._workspace.register, _as_register(old)
        wanted = differences.between(before, _as_register(new))
        number = new.verification.number
        if not (wanted or number != old.verification.number):
            return
        stored = shared_files.read(path) or {}
        if not differences.value_at(stored, ("standard", "antennas")):  # as the program made it
            untouched = (a for a in differences.addresses_in(_FRESH) if _holds(stored, _FRESH, a))
            self._own.setdefault(path, set()).update([*untouched, ("equipment",)])
        wanted = [d for d in wanted if _is_the_same_thing(before, stored, d.address[0])]
        if number and number != old.verification.number and not blanks_only:
            last = stored.get("last_number", "")
            if numbering.pattern_of(last) != numbering.pattern_of(number):
                wanted.append(Difference(("last_number",), last, number))
            elif (len(number), number) > (len(last), last):  # the count goes on from there
                lesson.writes[path] = [Difference(("last_number",), last, number)]
        self._add(lesson, path, stored, wanted, blanks_only)

    def _of_meter_type(self, lesson: Lesson, old: Session, new: Session, blanks_only: bool) -> None:
        before, after = meter_types.type_of(old), meter_types.type_of(new)
        if before == after:
            return
        path = meter_types.find(self._workspace, before.meter)
        stored = shared_files.read(path) if path else None
        if (
            meter_types.name_of(before.meter) != meter_types.name_of(after.meter)
            and after.meter.type
        ):
            is_own = path is not None and ("meter", "type") in self._own.get(path, ())
            if meter_types.find(self._workspace, after.meter) not in (None, path):
                lesson.writes |= {path: [Difference((), stored)]} if path and is_own else {}
                return
            if not is_own and meter_types.find(self._workspace, after.meter) is None:
                if not blanks_only:
                    new_file = meter_types.free_path(self._workspace, after.meter)
                    lesson.writes[new_file] = [Difference((), None, differences.plain(after))]
                return
        if path and stored and after.meter.type:
            wanted = differences.between(differences.plain(before), differences.plain(after))
            # One specimen's factors neither replace another's nor mix with them.
            others = any(a[-1:] == ("factors",) for a in differences.addresses_in(stored))
            if others and not self._gave_factors:
                wanted = [d for d in wanted if not d.key.endswith(".factors")]
            self._add(lesson, path, stored, wanted, blanks_only)

    def _add(
        self, lesson: Lesson, path: Path, stored: Plain, wanted: list[Difference], blanks_only: bool
    ) -> None:
        own = self._own.get(path, set())
        for difference in wanted:
            value = differences.value_at(stored, difference.address)
            name_is_taken = difference.is_of_an_item and difference.old is None and value
            if value is GONE or value == difference.new or name_is_taken:
                continue
            change = replace(difference, old=value)
            if not _is_free(change, stored, own):
                if blanks_only:
                    continue
                lesson.needs_a_yes.append(change)
            lesson.writes.setdefault(path, []).append(change)
            stored, own = differences.applied(stored, change), _own_after(own, change, False)


_FRESH = differences.plain(NEW_REGISTER)


def _as_register(session: Session) -> Plain:
    register = Register(
        FORMAT,
        authority=session.verification.authority,
        room_m=session.conditions.room_m,
        laboratory=session.laboratory,
        standard=session.standard,
        equipment=session.equipment,
    )
    return differences.plain(register)


def _holds(stored: Plain, expected: Plain, address: Address) -> bool:
    return bool(differences.value_at(stored, address) == differences.value_at(expected, address))


def _is_the_same_thing(session: Plain, stored: Plain, table: object) -> bool:
    addresses = [(str(table), key) for key in _SAME_THING.get(str(table), ())]
    return all(
        _holds(stored, session, address) or differences.value_at(stored, address) is None
        for address in addresses
    )


def _is_free(change: Difference, stored: Plain, own: set[Address]) -> bool:
    if change.address in own:
        return True
    if change.is_of_an_item and change.old is None:
        the_list = change.address[:-1]
        return the_list in own or not differences.value_at(stored, the_list)
    return change.old is None and change.new is not True  # a missing flag is a stored "no"


def _own_after(own: set[Address], change: Difference, is_undo: bool) -> set[Address]:
    was, now = change.address[:-1], change.address_after[:-1]
    own = {(*now, *a[len(was) :]) if a[: len(was)] == was else a for a in own}
    address = change.address_after
    if change.old is None and isinstance(change.new, dict):  # a new item or type, as proposed
        proposals = set(differences.addresses_in(change.new, address)) if not is_undo else set()
        return own | proposals | ({was} if change.is_of_an_item and not change.position else set())
    is_a_table = isinstance(change.new, list) and isinstance(change.new[0], list)
    if (is_a_table and change.old is None) or (
        address in own and (is_a_table or address == ("meter", "type"))
    ):
        return own | {address}
    # A typed value is no proposal any more, and nor is the item that holds it.
    return own - {address} - ({now} if now and isinstance(now[-1], tuple) else set())
