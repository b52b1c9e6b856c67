"""Known tables, written in a random mix of the shapes and formats that laboratories use."""

from dataclasses import dataclass
from datetime import date
from functools import partial

from tests.support.table_files import FORMATTED, Sheet, as_csv, as_text

_SIZES = {"МГц": 1, "MHz": 1, "кГц": 1e3, "kHz": 1e3, "Hz": 1e6, "мА": 1, "mA": 1, "A": 1e-3}
_SIZES |= {"мВ": 1, "mV": 1, "мкВ": 1e3}
_FREQUENCY = (["Частота", "Frequency", "f"], ["МГц", "MHz", "кГц", "kHz", "Hz"])


@dataclass
class Made:
    kind: str
    data: bytes
    header: str
    right: list  # the rows of values, in MHz, mA, mV and dB
    unit: str  # of the factors
    is_spoilt: bool  # then only a refusal is right
    decoys: list  # numbers that are not data, which a note must account for


def _known(kind, chance):
    """The columns, each as its possible names and units; the rows; and the factors' unit."""
    count = chance.randint(4, 8)
    if kind == "curve":
        currents = sorted(chance.sample(range(80, 330), count))
        rows = [[i / 10, round(12 * (i / 300) ** 1.9, 2)] for i in currents]
        current = (["Ток", "I", "Heater current", "Iн"], ["мА", "mA", "A"])
        return [current, (["Т-ЭДС", "EMF", "T-ЭДC", "U"], ["мВ", "mV", "мкВ"])], rows, ""
    inner = sorted(chance.sample([0.02, 0.05, 0.15, 0.5, 1, 1.6, 2, 5, 10, 15, 20], count - 2))
    if kind == "factors":
        unit, shift = chance.choice([("dB/m", 0), ("dB(S/m)", -51.5)])
        spellings = ["дБ/м", "dB/m", "dB(1/m)"] if not shift else ["дБ(См/м)", "dB/Ωm", "dB(S/m)"]
        rows = [[f, round(chance.uniform(15, 45) + shift, 1)] for f in (0.009, *inner, 30)]
        names = ["K", "AF", "Калибровочный коэффициент", "Transducer factor"]
        return [_FREQUENCY, (names, spellings)], rows, unit
    if kind == "bands":
        edges = [0.01, *inner, 30]
        rows = [[f"B{n}", *edges[n : n + 2], chance.choice([2, 2, 3])] for n in range(count - 1)]
        ends = [(names, _FREQUENCY[1]) for names in (["От", "From"], ["До", "To"])]
        return [(["Поддиапазон", "Band"], [""]), *ends, (["Допуск", "Tolerance"], ["дБ"])], rows, ""
    frequencies = sorted(chance.sample([0.01, 0.02, 0.08, 0.5, 0.875, 1, 5, 15.8, 30], count))
    rows = [
        [f, *(round(chance.uniform(*s), 1) for s in [(40, 60), *[(95, 99)] * 3])]
        for f in frequencies
    ]
    unit = [chance.choice(["", "дБмкВ/м"])]
    readings = [([f"Отсчёт {n}", f"Reading {n}"], unit) for n in (1, 2, 3)]
    return [_FREQUENCY, (["Фон", "Stray"], unit), *readings], rows, ""


def _heading(names, units, style):
    """Its rows, and its merged cells."""
    if style == "units below":
        return [names, units], []
    cells = [
        f"{n}, {u}" if u and style != "brackets" else f"{n} ({u})" if u else n
        for n, u in zip(names, units, strict=True)
    ]
    if style == "two rows" and len(names) == 5:
        parent = f"Показания, {units[2]}".strip(", ")
        merged = [(0, 0, 1, 0), (0, 1, 1, 1), (0, 2, 0, 4)]
        return [[*cells[:2], parent, "", ""], ["", "", 1, 2, 3]], merged
    if style == "two rows" and len(names) == 4:
        merged = [(0, 0, 1, 0), (0, 1, 0, 2), (0, 3, 1, 3)]
        return [[cells[0], "Частота", "", cells[3]], ["", *cells[1:3], ""]], merged
    return [cells], []


def made(chance):
    def maybe(share=0.25):
        return chance.random() < share

    kind = chance.choice(["curve", "factors", "bands", "readings"])
    columns, right, unit = _known(kind, chance)
    names, units = ([chance.choice(column[n]) for column in columns] for n in (0, 1))
    body = [
        [
            v if isinstance(v, str) else round(v * _SIZES.get(u, 1), 9)
            for v, u in zip(row, units, strict=True)
        ]
        for row in right
    ]
    style = chance.choice(["plain", "brackets", "units below", "two rows", "none"])
    head, merged = _heading(names, units, style)
    header = (
        "; ".join(_heading(names, units, "plain")[0][0]) if style == "none" or maybe(0.15) else ""
    )
    head = [] if style == "none" else head
    if is_spoilt := maybe(0.15):
        row = chance.choice(body)
        row[-1] = chance.choice(
            [date(2026, 2, 20), "20.фев", f"{row[-1]}*", "n/a", "#N/A", "1.2.3"]
        )
    if kind == "bands" and style in ("plain", "brackets") and not header and maybe(0.5):
        head = [[head[0][0], f"Диапазон частот, {units[1]}", head[0][3]]]
        size = _SIZES[units[1]]
        body = [
            [b[0], f"{r[1] * size:.9g}–{r[2] * size:.9g}", b[3]]
            for b, r in zip(body, right, strict=True)
        ]
    sheet, decoys = _arranged(chance, maybe, Sheet(head + body, merged), len(head), bool(header))
    writers = [*FORMATTED.values()] * 2
    if not (sheet.hidden_rows or sheet.hidden_columns):
        encoding = chance.choice(["utf-8", "utf-8-sig", "utf-16"])
        writers += [
            partial(as_csv, delimiter=d, mark=m, encoding=encoding) for d in ";\t," for m in ".,"
        ]
        writers += [
            partial(as_text, gap=gap, mark=chance.choice(".,")) for gap in ("   ", "\t\t", ",")
        ]
    return Made(kind, chance.choice(writers)(sheet), header, right, unit, is_spoilt, decoys)


def _arranged(chance, maybe, sheet, depth, has_header):
    rows, decoys = sheet.rows, []
    width = len(rows[0])
    if not has_header and width == 2 and maybe():  # side by side
        half = depth + (len(rows) - depth + 1) // 2
        rest = rows[:depth] + rows[half:] + [["", ""]]
        gap = [""] * maybe()
        rows[:] = [left + gap + right for left, right in zip(rows[:half], rest, strict=False)]
    elif not has_header and maybe():
        for n, row in enumerate(rows):
            row.append(("Примечание 7" if n == 0 else "") if n < depth else 7000 + n)
        decoys.append("Примечание")
    elif maybe(0.15):
        for n, row in enumerate(rows):
            row.append(rows[n][width - 1] if n < depth else 77)
        sheet.hidden_columns.append(width)
        decoys.append("Hidden")
    if depth and maybe():
        rows.insert(depth, list(range(1, len(rows[0]) + 1)))
        decoys.append("numbers of the columns")
    if maybe(0.15):
        rows.insert(len(rows) - 1, [7] * len(rows[0]))
        sheet.hidden_rows.append(len(rows) - 2)
        decoys.append("Hidden")
    if depth and maybe():
        _turn(sheet)
    elif maybe(0.15) and not sheet.hidden_rows:
        rows.insert(len(rows) - 1, ["# 7 was measured twice"])
        decoys.append("measured twice")
    if maybe():
        sheet.rows += [[""], ["Поверитель", "(образец)"], ["Температура", 21.7]]
    if maybe():
        title = [["Свидетельство № 77 от 12.03.2026"], *[[""]] * maybe(0.5)]
        sheet.rows[:0] = title
        sheet.merged = [(t + len(title), le, b + len(title), ri) for t, le, b, ri in sheet.merged]
        sheet.hidden_rows = [r + len(title) for r in sheet.hidden_rows]
    return sheet, decoys


def _turn(sheet):
    sheet.rows = [list(row) for row in zip(*sheet.rows, strict=True)]
    sheet.merged = [(left, top, right, bottom) for top, left, bottom, right in sheet.merged]
    sheet.hidden_rows, sheet.hidden_columns = sheet.hidden_columns, sheet.hidden_rows


def taken(kind, session):
    """What an import has put into a session, in the form of `Made.right`."""
    if kind == "curve":
        return [list(row) for row in session.standard.antennas[0].curve]
    if kind == "factors":
        return [list(row) for row in session.meter.loops[0].factors]
    if kind == "bands":
        return [[b.name, b.from_mhz, b.to_mhz, b.tolerance_db] for b in session.meter.bands]
    return [[p.frequency_mhz, p.stray, *p.readings] for p in session.points if not p.blank]
