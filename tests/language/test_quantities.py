from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from poverka import Problem
from poverka.language.quantities import UNITS, find_unit, parse_date, parse_quantity, parse_several


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        *[("12,5", "mV", 12.5), ("12б5", "mV", 12.5), ("12ю5", "mV", 12.5), (",5", "", 0.5)],
        *[("−3,2", "dB", -3.2), ("11,8 мВ", "mV", 11.8), ("0.0118 V", "mV", 11.8)],
        *[("150 кГц", "MHz", 0.15), ("150kHz", "MHz", 0.15), ("60 см", "m", 0.6)],
        *[("750 мм рт. ст.", "mmHg", 750), ("998 гПа", "kPa", 99.8), ("21,4 °С", "C", 21.4)],
        *[("1\u00a0500,5", "", 1500.5), ("+1.18E-2 V", "mV", 11.8), ("11,8 мB", "mV", 11.8)],
        *[
            ("97,3 дБ", "dBuV/m", 97.3),
            ("97.3 dB(μV/m)", "dBuV/m", 97.3),
            ("66 мВ/м", "V/m", 0.066),
        ],
    ],
)
def test_typed_numbers(text, unit, value):
    assert parse_quantity(text, unit) == value


def test_pressure_converts_between_its_units():
    assert parse_quantity("720 мм рт. ст.", "kPa") == pytest.approx(95.992, abs=1e-3)


@pytest.mark.parametrize(
    "text",
    [
        "nan",
        "inf",
        "1_0",
        "1.2.3",
        "1,234.5",
        "",
        "-",
        "12 5",
        "1e999",
        "٣",
        "12б",
        "0x10",
        "1/2",
        "--1",
    ],
)
def test_what_is_no_number_is_refused(text):
    with pytest.raises(Problem):
        parse_quantity(text, "mV")


@pytest.mark.parametrize(
    ("text", "unit"), [("30 mA", "mV"), ("97 dBuV", "dBuV/m"), ("66 mV/m", "dBuV/m")]
)
def test_a_unit_of_the_wrong_kind_is_refused(text, unit):
    with pytest.raises(Problem, match="wrong kind of unit"):
        parse_quantity(text, unit)


def test_no_two_units_share_a_spelling():
    for key, unit in UNITS.items():
        assert {find_unit(key), find_unit(unit.english), find_unit(unit.russian)} == {key}


@given(
    st.decimals(-1000, 1000, places=3),
    st.sampled_from(".,бю"),
    st.sampled_from(
        [("", 1), (" mV", 1), ("мВ", 1), ("\u00a0V", 1000), (" мкВ", Decimal("0.001"))]
    ),
)
def test_any_way_of_writing_a_value_gives_that_value(number, mark, unit):
    text = f"{number:f}".replace(".", mark).replace("-", "−") + unit[0]
    assert parse_quantity(text, "mV") == float(number * unit[1])


@given(st.text("0123456789.,-+eE _мВVnaif", max_size=8) | st.text(max_size=8))
def test_any_text_gives_its_own_digits_or_a_clear_error(text):
    try:
        value = parse_quantity(text)
    except Problem as problem:
        assert problem.cause and problem.remedy
    else:
        assert value == float("".join(text.split()).replace(",", "."))


@pytest.mark.parametrize(
    "text", ["6,5 5,2 3,6", "6.5x5.2x3.6 m", "650 × 520 × 360 см", "6.5, 5.2, 3.6"]
)
def test_several_numbers_on_a_line(text):
    assert parse_several(text, 3, "m") == (6.5, 5.2, 3.6)


def test_dates():
    assert parse_date("1.3.2027") == parse_date("2027-03-01") == date(2027, 3, 1)
    assert parse_date("01.03.27") == date(2027, 3, 1)
    for ambiguous in ("01/03/2027", "27-03-01", "1.3.027", "31.02.2027"):
        with pytest.raises(Problem, match="not a date"):
            parse_date(ambiguous)
