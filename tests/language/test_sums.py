import pytest

from poverka.language.problem import Problem
from poverka.language.quantities import parse_quantity
from poverka.language.sums import echo, worked_out


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("40+5,5", 45.5),
        ("60-3", 57),
        ("59*0,2", 11.8),
        ("-10 − 3.5", -13.5),
        ("40+20+2*1,5", 63),
        ("0,1+0,2", 0.3),
        ("59*0,0002 В", 11.8),
        ("1e-3", 0.001),
        ("2e1+1e-1", 20.1),
    ],
)
def test_sums(text, value):
    assert parse_quantity(worked_out(text), "mV") == value


@pytest.mark.parametrize(
    "text", ["40+", "40++5", "2**8", "(1+2)", "1 V+2", "8/2", "1+__import__('os')", "9e999*9e999"]
)
def test_what_is_no_sum_is_refused(text):
    with pytest.raises(Problem):
        parse_quantity(worked_out(text), "mV")


def test_only_a_whole_sum_is_echoed():
    assert [echo(text, "mV") for text in ("59*0,2", "59*", "59")] == ["59*0,2 = 11.8 mV", "", ""]
