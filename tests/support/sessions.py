"""Invented sessions as plain tables, to be bent by each test.

`example` has the figures of the project's reference session (example-session.toml).
"""

import math
from datetime import date
from itertools import pairwise

import msgspec
import tomli_w

from poverka import evaluate
from poverka.bench import clock
from poverka.bench.session import sealing
from poverka.bench.session.worksheet import Worksheet
from poverka.method.session import Session
from poverka.records.workspace import Workspace

CURVE = [[9.0, 1.14], [15.0, 3.11], [21.0, 6.01], [27.0, 9.79], [30.0, 12.0], [31.5, 13.17]]
ANSWERS = [
    *("manuals_followed", "room_clear", "standard_unheated", "complete", "undamaged"),
    *("positions", "rotates", "responds", "circuit", "coaxial"),
]
# band, MHz, stray field, the middle reading
EXAMPLE_POINTS = [
    ("I", 0.01, 51.4, 97.3),
    ("I", 0.08, 51.4, 97.0),
    ("I", 0.15, 51.4, 96.7),
    ("II", 0.15, 51.4, 96.6),
    ("II", 0.875, 51.4, 96.3),
    ("II", 1.6, 51.4, 96.1),
    ("III", 1.6, 51.4, 96.0),
    ("III", 15.8, 52.1, 97.8),
    ("III", 30.0, 53.5, 99.9),
]
TWO_LOOP_EDGES = [0.009, 0.02, 0.04, 0.08, 0.15, 0.3, 0.6, 1.6, 4.0, 10.0, 17.5, 30.0]


def band(name, start, end, loop="main"):
    return {"name": name, "loop": loop, "from_mhz": start, "to_mhz": end, "tolerance_db": 2.0}


def antenna(current=30.0):
    return {
        "name": f"{current:g} mA",
        "radius_m": 0.15,
        "turns": 1,
        "k": 1.012,
        "nominal_current_ma": current,
        "nominal_emf_mv": 12.0,
        "curve": [[round(ma * current / 30, 4), mv] for ma, mv in CURVE],
    }


def point(band, mhz, stray, middle, **changes):
    return {
        "band": band,
        "frequency_mhz": mhz,
        "antenna": "30 mA",
        "distance_m": 1.2,
        "height_m": 1.75,
        "emf_mv": 11.82,
        "stray": stray,
        "readings": [round(middle + step, 1) for step in (-0.1, 0, 0.1)],
        **changes,
    }


def example():
    due = date(2027, 3, 1)
    return {
        "format": 1,
        "method": "MI 1106-86",
        "verification": {
            "number": "2026-041",
            "kind": "periodic",
            "authority": "state",
            "date": date(2026, 12, 18),
            "verifier": "Поверитель (образец)",
            "submitted_by": "Учебная лаборатория",
        },
        "meter": {
            "type": "Example FS-30",
            "serial": "0421",
            "unit": "dBuV/m",
            "loops": [{"name": "main", "radius_m": 0.3}],
            "bands": [band("I", 0.01, 0.15), band("II", 0.15, 1.6), band("III", 1.6, 30.0)],
        },
        "standard": {
            "type": "П1-4",
            "serial": "017",
            "certificate": "EX-17/26",
            "valid_until": date(2027, 6, 30),
            "error_percent": 6.0,
            "field_range_a_m": [3e-05, 0.0007],
            "antennas": [antenna()],
        },
        "equipment": [
            {
                "role": "voltmeter",
                "type": "В7-34",
                "serial": "1187",
                "valid_until": due,
                "error_percent": 0.05,
            },
            {"role": "generator", "type": "Г4-154", "serial": "2210", "valid_until": due},
        ],
        "conditions": {
            "temperature_c": 21.4,
            "pressure_kpa": 99.8,
            "humidity_percent": 56.0,
            "mains_v": 221.0,
            "mains_hz": 50.0,
            "harmonics_percent": 2.0,
            "room_m": [6.5, 5.2, 3.6],
        },
        "checklist": dict.fromkeys(ANSWERS, True),
        "points": [point(*row) for row in EXAMPLE_POINTS],
    }


def two_loops():
    """33 points in 11 sub-bands, with a change of loop, antenna and distance at 1.6 MHz."""
    data = example()
    data["meter"] |= {"type": "Example FS-11", "bands": [], "loops": []}
    data["meter"]["loops"] = [{"name": "A", "radius_m": 0.3}, {"name": "B", "radius_m": 0.15}]
    data["standard"]["antennas"].append(antenna(10.0))
    data["points"] = []
    for number, (start, end) in enumerate(pairwise(TWO_LOOP_EDGES), 1):
        small = start >= 1.6
        data["meter"]["bands"].append(band(str(number), start, end, "B" if small else "A"))
        placement = {"antenna": "10 mA", "distance_m": 0.6} if small else {}
        start = max(start, 0.01)
        for mhz in (start, round((start + end) / 2, 6), end):
            middle = (104.5 if small else 96.4) + 0.8 * math.sin(math.log(mhz))
            data["points"].append(point(str(number), mhz, 50.0, middle, **placement))
    return data


def with_many_points(data, count):
    """Extra points in the example's second sub-band."""
    extra = range(count - len(data["points"]))
    data["points"] += [point("II", round(0.2 + n * 0.0005, 4), 50.0, 96.5) for n in extra]
    return data


def todays(data):
    """Dated today, so that the screen does not ask about the day."""
    today = clock.today()
    data["verification"]["date"] = today
    for item in (data["standard"], *data["equipment"]):
        item["valid_until"] = max(item["valid_until"], today)
    return data


def stepped():
    """`two_loops` as a receiver in dBµV whose factor steps by 3 dB at each sub-band's edge."""
    data = two_loops()
    data["meter"]["unit"] = "dBuV"
    for loop in data["meter"]["loops"]:
        loop["factor_unit"] = "dB/m"
    for band in data["meter"]["bands"]:
        band["factors"] = [[band["from_mhz"], 15.0 + 3 * int(band["name"])]]
    for one in data["points"]:
        factor = 15 + 3 * int(one["band"])
        one["readings"] = [round(reading - factor, 1) for reading in one["readings"]]
        one["stray"] -= factor
    return data


def excluding(data, *indices, reason="letter 12 of the owner"):
    names = {data["meter"]["bands"][index]["name"] for index in indices}
    for index in indices:
        data["meter"]["bands"][index]["excluded"] = True
    data["points"] = [one for one in data["points"] if one["band"] not in names]
    data["verification"]["scope_reason"] = reason
    return data


def unmeasured(data, start=0):
    todays(data)
    for one in data["points"][start:]:
        for key in ("stray", "emf_mv", "readings"):
            del one[key]
    return data


def unfit(data):
    data["points"][1]["readings"] = [98.9, 99.0, 99.1]
    return data


def for_registry(data):
    data["verification"] |= {"interval_months": 12, "sticker": "12345678901"}
    data["laboratory"] = {
        "name": "Лаборатория-образец",
        "accreditation": "EX.000000",
        "cipher": "АБ",
        "head": "Руководитель (образец)",
    }
    data["meter"] |= {"registry_number": "00000-86", "modification": "FS-30M"}
    data["standard"]["registry_number"] = "0.0.EX.0017.2026"
    for number, item in enumerate(data["equipment"]):
        item["registry_number"] = f"0000{number}-80"
    return data


def changed(data, **changes):
    """Set `conditions__mains_v=230` or `points__0__stray=70`. None removes the key."""
    for dotted, value in changes.items():
        *parents, last = (int(part) if part.isdigit() else part for part in dotted.split("__"))
        table = data
        for part in parents:
            table = table[part]
        if value is None:
            del table[last]
        else:
            table[last] = value
    return data


def session_of(data):
    return msgspec.convert(data, Session)


def judged(data=None, **changes):
    return evaluate(session_of(changed(data or example(), **changes)))


def write(path, data):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(tomli_w.dumps(data), encoding="utf-8")
    return path


def write_sealed(path, data):
    with Worksheet.open(write(path, data), Workspace(path.parent / "alone")) as worksheet:
        sealing.finish(worksheet, any_number=True)
    return path
