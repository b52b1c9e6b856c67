"""A paper claims only the range that was verified."""

import pytest

from tests.support.command import poverka
from tests.support.sessions import (
    band,
    changed,
    example,
    excluding,
    for_registry,
    unfit,
    unmeasured,
    write_sealed,
)


def paper(tmp_path, kind, data):
    out = tmp_path / ("a.xml" if kind == "arshin" else "a.txt")
    poverka("export", kind, write_sealed(tmp_path / "s.toml", for_registry(data)), "-o", out)
    return " ".join(out.read_text().split())


def with_vhf():
    data = example()
    data["meter"]["bands"].append(band("IV", 30, 300))
    return data


@pytest.mark.parametrize("kind", ["protocol", "certificate", "passport", "arshin"])
@pytest.mark.parametrize(
    ("data", "words"),
    [
        (example, "в полном объёме, 0,01–30 МГц"),
        (with_vhf, "в сокращённом объёме, 0,01–30 МГц"),
        (lambda: excluding(example(), 1), "в сокращённом объёме, 0,01–0,15; 1,6–30 МГц"),
    ],
)
def test_the_range_is_always_stated(tmp_path, kind, data, words):
    text = paper(tmp_path, kind, data())
    assert words in text
    assert ("в полном" in text) == ("в полном" in words)
    assert ("brief_procedure" in text) == (kind == "arshin" and "сокращ" in words)


def test_a_job_stopped_at_a_failure_claims_no_range(tmp_path):
    text = paper(tmp_path, "notice", unfit(unmeasured(example(), start=2)))
    assert "прекращена после отрицательного результата" in text and "объёме" not in text


def test_a_separate_square_antenna_is_named_and_its_radius_explained(tmp_path):
    loop = {"name": "main", "sides_m": [0.53, 0.53], "type": "FMA-X", "serial": "77"}
    text = paper(tmp_path, "certificate", changed(example(), meter__loops=[loop]))
    assert "В составе антенна FMA-X № 77" in text
    assert "0,53 × 0,53 м, A2 = 0,299 м — радиус круга равной площади" in text
