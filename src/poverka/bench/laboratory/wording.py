"""A change of the register or of a meter type, in words."""

from datetime import date
from typing import Any

from poverka.language import display
from poverka.language.i18n import _
from poverka.language.labels import has_label, label, term, unit_of, yes_no
from poverka.records.differences import Difference

# The register's keys that a session has under another name
_AS_IN_A_SESSION = {
    "": "meter.type",
    "authority": "verification.authority",
    "verifier": "verification.verifier",
    "interval_months": "verification.interval_months",
    "room_m": "conditions.room_m",
}


def difference_words(difference: Difference) -> str:
    """ "Calibration factor k (30 mA): 1.06 → 1.012"."""
    key = _AS_IN_A_SESSION.get(difference.key, difference.key)
    title = label(key) if has_label(key) else key
    items = [part for part in difference.address if isinstance(part, tuple)]
    if items and not difference.is_of_an_item:
        title += f" ({_name(items[-1])})"
    if difference.old is None and difference.new is None:
        return title
    unit = unit_of(key) if has_label(key) else ""
    return f"{title}: {value_words(difference.old, unit)} → {value_words(difference.new, unit)}"


def value_words(value: Any, unit: str = "") -> str:
    match value:
        case None:
            return "—"
        case bool():
            return yes_no(value)
        case int() | float():
            return display.quantity(value, unit)
        case [[*_row], *_rows]:
            rows = ("/".join(map(display.plain, row)) for row in value)
            return (
                "; ".join(rows) if len(value) < 5 else _("rows: {count}").format(count=len(value))
            )
        case list():
            return display.with_unit("; ".join(map(display.plain, value)), unit)
        case {"meter": dict(meter)}:
            return str(meter.get("type", ""))
        case dict():
            return _name(tuple(value.get(key, "") for key in ("name", "role", "type", "serial")))
    return _text(value)


def _text(value: str) -> str:
    try:
        return display.day(date.fromisoformat(value)) if value.count("-") == 2 else term(value)
    except ValueError:
        return value


def _name(item: tuple[str, ...]) -> str:
    return " ".join(map(term, filter(None, item))) or "?"
