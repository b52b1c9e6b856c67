"""An edit that changes what measured points mean waits for a yes."""

import pytest

from poverka.bench.job import Job
from poverka.bench.questions import NeedsAnswer
from poverka.bench.session.worksheet import Worksheet
from poverka.records import key_paths
from tests.support.sessions import changed, stepped, unmeasured, write


@pytest.fixture
def edit(workspace):
    def make(data, key, value):
        worksheet = Worksheet.open(write(workspace.root / "s.toml", data), workspace)
        return worksheet, lambda: Job(worksheet).change(
            lambda s: key_paths.put(s, key_paths.path_of(key), value)
        )

    return make


@pytest.mark.parametrize(
    ("key", "value", "verdict"),
    [
        ("meter.unit", "dBuV/m", "unfit"),
        ("meter.loops.0.radius_m", 0.6, "undecided"),
        ("meter.loops.0.factor_unit", "dB(S/m)", "undecided"),
        ("meter.bands.0.to_mhz", 0.021, "fit"),
        ("meter.bands.0.loop", "B", "undecided"),
        ("meter.bands.0.factors", ((0.01, 28.0),), "unfit"),
        ("meter.bands.0.tolerance_db", 3.0, "fit"),
        ("standard.antennas.0.k", 1.5, "unfit"),
    ],
)
def test_it_asks_first_and_tells_the_verdict(edit, key, value, verdict):
    worksheet, change = edit(stepped(), key, value)
    before = worksheet.path.read_bytes()
    with pytest.raises(NeedsAnswer, match=f"“{verdict}”\\.$") as asked:
        change()
    assert (worksheet.path.read_bytes(), asked.value.answers[0].run) == (before, None)
    asked.value.answers[1].run()
    assert worksheet.evaluation.verdict == verdict


@pytest.mark.parametrize(
    ("data", "key", "value"),
    [
        (stepped(), "meter.loops.0.name", "LF"),
        (stepped(), "meter.bands.0.name", "first"),
        (unmeasured(stepped()), "meter.unit", "dBuA/m"),
        (unmeasured(stepped(), start=3), "meter.bands.5.factors", ((0.3, 1.0),)),
        (changed(stepped(), meter__loops__0__radius_m=None), "meter.loops.0.radius_m", 0.3),
    ],
)
def test_a_new_name_a_blank_or_an_unmeasured_part_asks_nothing(edit, data, key, value):
    worksheet, change = edit(data, key, value)
    change()
    assert key_paths.get(worksheet.session, key_paths.path_of(key)) == value
