"""Contradictory data in words."""

from poverka.language.i18n import N_, _
from poverka.language.problem import Problem
from poverka.method.consistency import Contradiction, Flaw

_WORDS = {
    Flaw.TWO_UNITS: (N_("This value is given in two units."), N_("Keep one of them.")),
    Flaw.SAME_NAME: (N_("This name is used twice."), N_("Give each its own name.")),
    Flaw.NOT_RISING: (
        N_("The table does not rise at row {row}."),
        N_("Look for a slip in that row or the one before. Rows go in rising order."),
    ),
    Flaw.REVERSED: (N_("The end is not above the start."), N_("Check both values.")),
    Flaw.NEGATIVE_FIELD: (
        N_("A field in a linear unit cannot be negative."),
        N_("Check the value and the meter's unit."),
    ),
    Flaw.TWO_SHAPES: (N_("The loop has both a radius and sides."), N_("Keep one of them.")),
    Flaw.DAYS_OUT_OF_ORDER: (
        N_("The days of the work are out of order."),
        N_("The date of verification is the last day, after every earlier one."),
    ),
    Flaw.UNKNOWN_DAY: (
        N_("This day is not among the earlier days."),
        N_("Add it to [[earlier_days]] with its conditions, or remove the key."),
    ),
}


def flaw_problem(flaw: Flaw, *, row: int | str = "", place: str = "") -> Problem:
    cause, remedy = _WORDS[flaw]
    return Problem(_(cause).format(row=row), _(remedy), place=place)


def contradiction_problem(contradiction: Contradiction) -> Problem:
    last = contradiction.path[-1]
    return flaw_problem(contradiction.flaw, row=last + 1 if isinstance(last, int) else "")
