import os
from xml.etree import ElementTree

import pytest
import xmlschema

from poverka.documents import arshin
from tests.support.command import poverka
from tests.support.sessions import (
    changed,
    example,
    for_registry,
    judged,
    two_loops,
    unfit,
    write_sealed,
)


def upload(tmp_path, *sessions):
    files = [write_sealed(tmp_path / f"{n}.toml", data) for n, data in enumerate(sessions)]
    return poverka("export", "arshin", *files, "-o", tmp_path / "a.xml"), tmp_path / "a.xml"


def varied():
    all_fail = two_loops()
    for point in all_fail["points"]:
        point["readings"] = [110.0] * 3
    old = {"meter__registry_number": None, "meter__before_1993": True}
    unnumbered = {"meter__serial": None, "meter__inventory_number": "<И&7>"}
    return [
        for_registry(example()),
        changed(for_registry(unfit(example())), **old, **unnumbered),
        for_registry(all_fail),
    ]


def test_the_upload_is_valid_by_the_registrys_schema(tmp_path):
    if not (schema := os.environ.get("POVERKA_ARSHIN_XSD")):
        pytest.skip("POVERKA_ARSHIN_XSD does not name the registry's import.2022-12-21.xsd")
    _done, path = upload(tmp_path, *varied())
    assert list(xmlschema.XMLSchema(schema).iter_errors(path)) == []


def test_fit_and_unfit_together(tmp_path):
    fit, old, _long = ElementTree.parse(upload(tmp_path, *varied())[1]).getroot()
    said = [{e.tag.partition("}")[2]: e.text for e in result.iter()} for result in (fit, old)]
    assert {"validDate": "2027-12-17", "type": "2", "hymidity": "56 %"}.items() <= said[0].items()
    assert {"milmitypeTitle": "Example FS-30", "inventoryNum": "<И&7>"}.items() <= said[1].items()
    assert "+2,60 дБ" in said[1]["reasons"]
    assert not {"validDate", "applicable", "mitypeNumber"} & set(said[1])


def test_every_bad_field_is_named_before_anything_is_written(tmp_path):
    bad = {
        "laboratory__cipher": "AB",
        "meter__registry_number": None,
        "meter__modification": "x" * 129,
        "verification__sticker": "123",
        "equipment__1__registry_number": None,
    }
    done, path = upload(tmp_path, for_registry(example()), changed(for_registry(example()), **bad))
    assert (done.returncode, path.exists()) == (2, False)
    assert all("1.toml" in line for line in done.stderr.splitlines())
    for key in (
        "laboratory.cipher",
        "meter.registry_number",
        "meter.modification",
        "sticker",
        "equipment[2]",
    ):
        assert key in done.stderr


def test_without_a_sticker_it_is_written_with_a_warning(tmp_path):
    done, path = upload(tmp_path, changed(for_registry(example()), verification__sticker=None))
    assert (done.returncode, "stickerNum" in path.read_text()) == (0, False)
    assert "no sticker number" in done.stderr


def test_a_large_upload_is_split_at_5_mb():
    files = arshin.upload([judged(for_registry(example()))] * 5000)
    assert len(files) == 2 and 4_990_000 < len(files[0]) <= 5_000_000
    assert sum(len(ElementTree.fromstring(data)) for data in files) == 5000
