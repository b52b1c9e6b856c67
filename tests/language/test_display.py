import pytest

from poverka.language import display
from poverka.language.i18n import speaking
from poverka.method.bounds import Window


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (96.125, "dBuV/m", "96.13"),
        (2.675, "dBuV", "2.68"),
        (-0.001, "dBuV", "0.00"),
        (0.000175189991, "A/m", "0.0001752"),
        (66045.07, "uV/m", "66050"),
        (9.99961, "mV/m", "10.00"),
    ],
)
def test_rounding_is_half_up(value, unit, text):
    assert display.reading(value, unit) == text


@pytest.mark.parametrize(
    ("error", "limit", "unit", "texts"),
    [
        (0.903, 2.0, "dB", ("+0.90", "±2.0")),
        (1.9996, 2.0, "dB", ("+2.00", "±2.0")),
        (2.0004, 2.0, "dB", ("+2.0004", "±2.0")),
        (-25.04, 25.0, "%", ("-25.04", "±25.0")),
        (2.829, 2.8279, "dB", ("+2.829", "±2.828")),
    ],
)
def test_digits_are_added_where_the_error_would_seem_to_contradict_the_status(
    error, limit, unit, texts
):
    assert display.error_and_limit(error, limit, unit) == texts


def test_a_window_is_rounded_inwards():
    assert display.window(Window(0.3 / 0.28, 0.3 / 0.23), "m") == "1.072–1.304 m"


def test_a_value_just_outside_does_not_look_inside():
    assert display.outside(25.000001, Window(15, 25), "C") == "25.000001 °C"


def test_russian_has_decimal_commas_and_its_own_units():
    with speaking("ru"):
        assert display.quantity(0.15, "MHz") == "0,15 МГц"
