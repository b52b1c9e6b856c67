"""Log entries in words."""

import re

from poverka.language.i18n import N_, _
from poverka.language.labels import has_label, label, yes_no
from poverka.method.record import key_of
from poverka.method.session import Entry

_ACTIONS = {
    "create": N_("started"),
    "enter": N_("entered"),
    "correct": N_("corrected"),
    "undo": N_("undone"),
    "plan": N_("planned"),
    "place": N_("set up"),
    "rearrange": N_("set-up changed"),
    "add": N_("added"),
    "move": N_("moved"),
    "measure_again": N_("cleared to measure again"),
    "withdraw": N_("withdrawn"),
    "sweep": N_("swept"),
    "import": N_("imported"),
    "exclude": N_("excluded"),
    "new_day": N_("new day"),
    "transcribe": N_("copying from paper"),
    "finish": N_("finished"),
    "amend": N_("amended"),
    "amend_broken_seal": N_("amended with a broken seal"),
}


def entry_words(entry: Entry) -> str:
    old, new = (_value(text) for text in (entry.old, entry.new))
    change = f"{old} → {new or '—'}" if old else new
    parts = (
        _(_ACTIONS.get(entry.action, entry.action)),
        entry.field and f"{_field(entry.field)}: {change}".removesuffix(": "),
        entry.typed and f"({entry.typed})",
        entry.source and f"[{entry.source}]",
        entry.reason and f"({entry.reason})",
    )
    return "  ".join(filter(None, parts))


def _field(field: str) -> str:
    """`points[I, 0.08].stray` as "Stray field [I, 0.08]"."""
    item = re.search(r"\[.*\]", field)
    key = key_of((field.replace(item[0], "") if item else field,))
    return f"{label(key) if has_label(key) else key} {item[0] if item else ''}".strip()


def _value(text: str) -> str:
    return {"true": yes_no(True), "false": yes_no(False)}.get(text, text)
