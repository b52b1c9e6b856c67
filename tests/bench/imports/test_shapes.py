"""Other files of the samples' kinds: every shape in every format."""

import io
import random
import zipfile
from datetime import date

import openpyxl
import pytest

from poverka import Problem
from poverka.bench.imports.importing import Request, preview, survey
from poverka.language.i18n import set_language
from tests.support.sessions import changed, example, session_of, two_loops
from tests.support.table_files import FORMATTED, SPREADSHEETS, Formula, Power, Sheet, ods_of
from tests.support.table_shapes import made, taken

DRAFT = session_of(changed(example(), points=[]))
HEAD = ["f, MHz", "K, dB/m"]
F = [[0.009, 21.3], [2, 20.2], [30, 18.9]]
ROWS = "0,009;21,3\n2;20,2\n30;18,9\n"
HEADER = "f, MHz; K, dB/m"
KEYSIGHT = "Amplitude Correction\n\n\n\n\n{}DATA\n9000,21.3\n2e6,20.2\n30000000,18.9\n"
TRANSDUCER = "sep=;\nType;RS_TransducerFactor;\nYAxisUnit;{}\nNoOfPoints;{}\n9000;21,3\n3e7;18,9\n"


def imported(kind, data, header="", into=DRAFT):
    data = data if isinstance(data, bytes) else data.encode()
    return preview(into, Request(kind, data, "t", header=header))


def values(kind, data, header=""):
    return taken(kind, imported(kind, data, header).record)


@pytest.mark.parametrize("hundred", range(6))
def test_any_mix_gives_the_right_values_or_a_refusal(hundred):
    refused = 0
    for seed in range(100 * hundred, 100 * hundred + 100):
        table = made(random.Random(seed))
        try:
            done = imported(table.kind, table.data, table.header)
        except Problem as problem:
            assert problem.remedy, seed
            refused += not table.is_spoilt
            continue
        assert not table.is_spoilt and taken(table.kind, done.record) == table.right, seed
        assert table.unit in ("", done.record.meter.loops[0].factor_unit), seed
        assert all(decoy in " ".join(done.notes) for decoy in table.decoys), seed
    assert refused < 10  # text whose commas or blanks have destroyed its cells


@pytest.mark.parametrize("extension", FORMATTED)
def test_a_superscript_is_a_power(extension):
    rows = [["f, kHz", "K, dB/m"], [9, 21.3], [Power(("2·10", "3")), 20.2], [30000, 18.9]]
    assert values("factors", FORMATTED[extension](Sheet(rows))) == F


@pytest.mark.parametrize("extension", SPREADSHEETS)
@pytest.mark.parametrize(
    ("cell", "cause"), [(date(2026, 2, 20), "made a date"), (Formula("B2+1"), "no stored value")]
)
def test_a_date_or_a_formula_is_not_a_value(extension, cell, cause):
    with pytest.raises(Problem, match=f"row 3.*{cause}"):
        values("factors", SPREADSHEETS[extension](Sheet([HEAD, F[0], [2, cell], F[2]])))


@pytest.mark.parametrize("extension", FORMATTED)
def test_one_reading_merged_over_three_columns_is_not_three(extension):
    head = ["f, MHz", "Reading 1", "Reading 2", "Reading 3"]
    sheet = Sheet([head, [0.01, 97.2, 97.3, 97.4], [0.08, 97, "", ""]], [(2, 1, 2, 3)])
    with pytest.raises(Problem, match="row 3: One merged cell"):
        values("readings", FORMATTED[extension](sheet))


@pytest.mark.parametrize("extension", FORMATTED)
def test_a_form_whose_every_cell_is_merged_with_the_next(extension):
    rows = [[left, "", right, ""] for left, right in [HEAD, *F]]
    merged = [(r, c, r, c + 1) for r in range(4) for c in (0, 2)]
    assert values("factors", FORMATTED[extension](Sheet(rows, merged))) == F


def test_the_numbers_of_the_columns_with_the_first_one_hidden():
    sheet = Sheet([["No", *HEAD], [1, 2, 3], *([n, *row] for n, row in enumerate(F))], [], [], [0])
    assert values("factors", SPREADSHEETS["xlsx"](sheet)) == F


def test_a_unit_that_only_the_number_format_shows_and_another_sheet():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in [HEAD, [9, 21.3], *F[1:]]:
        book.active.append(row)
    book.active["A2"].number_format = '0" кГц"'
    book.create_sheet("Draft").append([7])
    book.save(stream)
    done = imported("factors", stream.getvalue())
    assert taken("factors", done.record) == F and "left out: Draft." in done.notes[0]


@pytest.mark.parametrize(
    "heading",
    [
        "AFE",
        "kE",
        "Transducer factor",
        "Калибровочный коэффициент",
        "Antenna Factor (AF)",
        "Коэффициент калибровки K",
    ],
)
@pytest.mark.parametrize("unit", [", dB/m", " [dB(1/m)]", ", дБ (м⁻¹)", ", дБ отн. 1 м-1"])
def test_how_makers_head_an_electric_factor(heading, unit):
    loop = imported("factors", f"f, MHz;{heading}{unit}\n{ROWS}").record.meter.loops[0]
    assert loop.factor_unit == "dB/m"


@pytest.mark.parametrize("heading", ["AFH", "kH", "Magnetic antenna factor", "K"])
@pytest.mark.parametrize("unit", ["dB/Ωm", "dB(1/Ohm m)", "dBS/m", "дБ(1/(Ом·м))", "dB(A/Vm)"])
def test_how_makers_head_a_magnetic_factor(heading, unit):
    loop = imported("factors", f"f, MHz;{heading}, {unit}\n{ROWS}").record.meter.loops[0]
    assert loop.factor_unit == "dB(S/m)"


@pytest.mark.parametrize(
    ("text", "header"),
    [
        (f"Температура, °С;21,4\nВлажность, %;56\n\nf, MHz;K, dB/m\n{ROWS}", ""),
        (f"f, MHz;K, dB/m\n{ROWS}1 Погрешность не более 1,5 дБ\n", ""),
        ("f;K\n1;2\nМГц;дБ/м\n0,009;21,3\nПродолжение таблицы 1\n1;2\n2;20,2\n30;18,9\n", ""),
        ("f, MHz;K, dB/m\n0,009;21,3\nf, MHz;K, dB/m\n#1;35\n2;20,2\n30;18,9\n", ""),
        ("f, MHz;0,009;2\nK, dB/m;21,3;20,2\nf, MHz;30;\nK, dB/m;18,9;\n", ""),
        ("f, MHz;Коэффициент, дБ/м;\n;значение;погрешность\n" + ROWS.replace("\n", ";1,5\n"), ""),
        (f"Коэффициенты, дБ/м\nf, MHz;K\n{ROWS}", ""),
        (f"f, MHz;AFE, dB\n{ROWS}", ""),
        ("Frequency (MHz) AF (dB/m)\n0.009 21.3\n2 20.2\n30 18.9\n", ""),
        ("Frequency, MHz,K, dB/m\n0.009,21.3\n2,20.2\n30,18.9\n", HEADER),
        (f"1;2\n{ROWS}", HEADER),
        (f"Rahmen 9 kHz – 30 MHz\nFrequenz;Wandlungsmaß\n{ROWS}", HEADER),
        ("Frequenz;0,009;2;30\nFaktor;21,3;20,2;18,9\n", HEADER),
        (KEYSIGHT.format("Antenna Unit,UVM\n"), ""),
        (KEYSIGHT.format(""), "*; K, dB/m"),
    ],
)
def test_more_shapes(text, header):
    assert values("factors", text, header) == F


@pytest.mark.parametrize(
    ("kind", "text", "header", "cause"),
    [
        ("factors", f"Коэффициенты в дБ(См/м)\n\n{ROWS}", HEADER, "the file speaks of dB.S/m"),
        ("factors", f"{ROWS}Частота указана в кГц", HEADER, "the file speaks of kHz"),
        ("factors", f"f, MHz;AFH\n{ROWS}", HEADER, "the file says “AFH”"),
        ("factors", f"f, MHz;AFH, dB\n{ROWS}", "", r"Factor: dB\(S/m\), dB\(pT/µV\)\.$"),
        ("factors", f"f, MHz;AFH, dB/m\n{ROWS}", "", "wrong kind of unit"),
        ("factors", f"f, MHz;K, dB(G/V)\n{ROWS}", HEADER, "Write the unit in the file"),
        ("factors", f"f, MHz;K, dB(G/V)\n{ROWS}", "", "not one that is known"),
        ("factors", f"K;f\n{ROWS}", HEADER, "the file says “K”"),
        ("factors", f"f, МГц;K, дБ(См/м)\n{ROWS}".encode("koi8-r"), HEADER, "not in UTF-8"),
        ("factors", KEYSIGHT.format("Antenna Unit,dBG\n"), "*; K, dB/m", "the file says"),
        ("factors", TRANSDUCER.format("LEVEL_DBUV_M", 3), "", "announces 3 points, but holds 2"),
        ("factors", TRANSDUCER.format("LEVEL_DB", 2), "", "unit is not stated"),
        ("factors", "f, MHz;K, dB/m;K, dB(S/m)\n0,009;21;-20\n30;19;-32,5", "", "row 2.*51.5 dB"),
        ("factors", "f, MHz;K, dB/m;f, MHz;K, dB/m\n0,009;21;1;40\n30;19;20;35", "", "overlap"),
        ("factors", "A;;B;\nf, MHz;K, dB/m;f, MHz;K, dB/m\n0,009;21;2;40\n1;9;30;35", "", "titles"),
        ("factors", "f, MHz;K, dB/m\n0,009;21\nРамка B\n30;19", "", "row 3: “Рамка B” stands"),
        ("factors", "f, MHz;K, dB/m\n0,009;21\n30;189", "", "row 3.*lost decimal mark"),
        ("factors", "f, kHz;K, dB/m\n9;21\n46174;20\n30000;19", "", "row 3.*made a date"),
        ("factors", "f, MHz;K, dB/m\n0,009;21\n01.июн;20\n30;19", "", "row 3.*made a date"),
        ("factors", "f, MHz;K, dB/m\n0,009;21\n#N/A;20\n30;19", "", "row 3.*not a number"),
        (
            "factors",
            "Frequenz, MHz;Faktor\n0,009;21\n30;19",
            "",
            "found: “Frequenz, MHz”, “Faktor”",
        ),
        ("factors", b"%PDF-1.7", "", "from a PDF"),
        ("curve", "I, A;U, mV\n9;1,14\n30;12", "", "9000 mA is more than.*wrong unit"),
        ("bands", "From, MHz;To, MHz;Limit, dB\n0,01;30;25", "", "25 dB is more than"),
        ("bands", "From, MHz;To, MHz;Loop\n0,01;1;ВЧ\n1;30;", "", "row 3.*which loop"),
        ("bands", "Band;From, MHz;To, MHz\nДлинные;0,01;1\nКороткие;1;", "", "row 3.*empty"),
        ("readings", "Всё в дБмкА/м\n\n\n\nЛист;1\nf, MHz;R1\n1;45", "", "speaks of dBµA/m"),
        ("readings", "f, MHz;Показания\n;1;2;3;4\n1;97;97;97;97", "", "exactly three"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_more_refusals(kind, text, header, cause):
    with pytest.raises(Problem, match=cause):
        imported(kind, text, header)


@pytest.mark.parametrize(
    "cell", ["9-150 кГц", "от 9 до 150 кГц включ.", "9 кГц … 0,15 МГц", "9e3÷1,5·10^5 Гц"]
)
def test_a_range_in_one_cell(cell):
    assert values("bands", f"Диапазон;Допуск, ±дБ\n{cell};2") == [["1", 0.009, 0.15, 2]]


def test_a_ditto_mark_repeats_the_cell_above():
    text = "Band;From, MHz;To, MHz;Limit, dB;Loop\n#1;0,01;1;2;ВЧ\n#2;1;30;то же;-»-"
    bands = imported("bands", text).record.meter.bands
    assert [(b.name, b.tolerance_db, b.loop) for b in bands] == [("#1", 2, "ВЧ"), ("#2", 2, "ВЧ")]


def test_the_row_1_2_is_data_where_it_fits_the_rest():
    assert values("curve", "I, mA;U, mV\n1;2\n2;7,5\n2,5;11,5")[0] == [1, 2]
    data = changed(two_loops(), meter__loops=two_loops()["meter"]["loops"][1:], points=[])
    data["meter"]["bands"] = data["meter"]["bands"][7:]
    done = imported("factors", "f, MHz;K, dB/m\n1;2\n10;2,4\n30;3", into=session_of(data))
    assert taken("factors", done.record)[0] == [1, 2]


@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize("kind", ["curve", "factors", "bands", "readings"])
def test_each_meaning_on_the_screens_list_is_understood(kind, language):
    set_language(language)
    options = survey(DRAFT, Request(kind, b"x;y\n3;4\n5;6", "t"))[0].options[1:]
    for option in options:
        cell = "3-4" if "range" in option or "частот," in option else "3"
        assert survey(DRAFT, Request(kind, f"{option};y;z\n{cell};4;4".encode(), ""))[0].is_clear
    assert len(options) >= 6


def package(name, text):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as zipped:
        zipped.writestr(name, text)
    return stream.getvalue()


_REPEATED = '<table:table-row table:number-rows-repeated="{}"><table:table-cell '
_REPEATED += (
    'table:number-columns-repeated="{}"><text:p>1</text:p></table:table-cell></table:table-row>'
)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (ods_of(_REPEATED.format(10**9, 2)), "too large"),
        (ods_of(_REPEATED.format(2, 10**9)), "too large"),
        (package("content.xml", '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'), "damaged"),
        (package("word/document.xml", "<a/>"), "damaged"),
        (SPREADSHEETS["xls"](Sheet([HEAD, *F]))[:900], "damaged"),
        (SPREADSHEETS["xls"](Sheet([HEAD, *[F[0]] * 5001])), "too large"),
    ],
    ids=range(6),
)
def test_the_limits_hold_in_every_format(data, cause):
    with pytest.raises(Problem, match=cause):
        imported("factors", data)
