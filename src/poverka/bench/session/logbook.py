"""The log's entries, derived from what differs, so that no change can go unlogged."""

from collections.abc import Iterator, Mapping
from typing import Any

from msgspec.structs import replace

from poverka.bench import clock
from poverka.method.record import Record
from poverka.method.session import Entry, Log, Point, Session
from poverka.records.toml_writer import spell

Source = str | Mapping[str, str]  # an instrument or a file; or one for each key
Change = tuple[str, object, object]  # field, old, new


def logged(
    old: Session,
    new: Session,
    action: str,
    by: str,
    *,
    source: Source = "",
    reason: str = "",
    typed: str = "",
) -> Session:
    """`new` with the log of `old`, and an entry for each value that differs."""
    changes = list(_changes("", old, replace(new, log=old.log))) or [("", None, None)]
    at = clock.now().replace(microsecond=0)
    entries = (
        Entry(at, action, by, field, _text(was), _text(now), _of(source, field), reason, typed)
        for field, was, now in changes
    )
    return replace(new, log=Log((*old.log.entries, *entries)))


def noted(session: Session, action: str, by: str, field: str, **details: str) -> Session:
    entry = Entry(clock.now().replace(microsecond=0), action, by, field, **details)
    return replace(session, log=Log((*session.log.entries, entry)))


def point_field(point: Point) -> str:
    return f"points[{_name(point)}]"


def _of(source: Source, field: str) -> str:
    return source if isinstance(source, str) else source.get(field.rpartition(".")[2], "")


def _text(value: object) -> str:
    return "" if value in (None, "", ()) else spell(value)


def _changes(field: str, old: Any, new: Any) -> Iterator[Change]:
    if old is new:
        return
    if isinstance(old, Record) and isinstance(new, Record):
        for key in old.__struct_fields__:
            yield from _changes(f"{field}.{key}".lstrip("."), getattr(old, key), getattr(new, key))
    elif isinstance(old, tuple) and isinstance(new, tuple) and _holds_records(old + new):
        yield from _list_changes(field, old, new)
    elif old != new:
        yield field, old, new


def _holds_records(items: tuple[object, ...]) -> bool:
    return bool(items) and isinstance(items[0], Record)


def _list_changes(field: str, old: tuple[Record, ...], new: tuple[Record, ...]) -> Iterator[Change]:
    if len(old) == len(new):
        for before, after in zip(old, new, strict=True):
            if before is not after:
                yield from _changes(f"{field}[{_name(before)}]", before, after)
        return
    added = list(new)
    for item in old:
        if item in added:
            added.remove(item)
        else:
            yield f"{field}[{_name(item)}]", item, None
    for item in added:
        yield f"{field}[{_name(item)}]", None, item


def _name(item: Record) -> str:
    """A name outlives a position in the list."""
    if isinstance(item, Point):
        return f"{item.band}, {item.frequency_mhz}"
    return str(getattr(item, "name", "") or getattr(item, "role", "") or getattr(item, "date", ""))
