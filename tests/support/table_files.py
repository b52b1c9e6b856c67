"""One table, saved in each format. These writers share no code with the readers."""

import csv
import io
import zipfile
from dataclasses import dataclass, field
from datetime import date
from xml.sax.saxutils import escape

import docx
import openpyxl
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont


class Power(tuple):
    """A base, and an exponent that is set as a superscript."""


class Formula(str):
    """With no stored value."""


@dataclass
class Sheet:
    rows: list
    merged: list = field(default_factory=list)  # top, left, bottom, right; from 0
    hidden_rows: list = field(default_factory=list)
    hidden_columns: list = field(default_factory=list)

    def cells(self):
        return ((r, c, v) for r, row in enumerate(self.rows) for c, v in enumerate(row) if v != "")

    def covers(self, r, c):
        return any(
            t <= r <= b and le <= c <= ri and (r, c) != (t, le) for t, le, b, ri in self.merged
        )


def spelt(value, mark="."):
    if isinstance(value, Power):
        return f"{value[0]}^{value[1]}"
    return f"{value:.10g}".replace(".", mark) if isinstance(value, int | float) else str(value)


def as_csv(sheet, delimiter=";", mark=",", encoding="utf-8"):
    stream = io.StringIO()
    rows = ([spelt(value, mark) for value in row] for row in sheet.rows)
    csv.writer(stream, delimiter=delimiter).writerows(rows)
    return stream.getvalue().encode(encoding, "replace")


def as_text(sheet, gap="   ", mark="."):
    return "\n".join(gap.join(spelt(value, mark) for value in row) for row in sheet.rows).encode()


def as_xlsx(sheet):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    page = book.active
    for r, c, value in sheet.cells():
        if isinstance(value, Power):
            value = CellRichText(value[0], TextBlock(InlineFont(vertAlign="superscript"), value[1]))
        page.cell(r + 1, c + 1, f"={value}" if isinstance(value, Formula) else value)
    for top, left, bottom, right in sheet.merged:
        page.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    for r in sheet.hidden_rows:
        page.row_dimensions[r + 1].hidden = True
    for c in sheet.hidden_columns:
        page.column_dimensions[openpyxl.utils.get_column_letter(c + 1)].hidden = True
    book.save(stream)
    return stream.getvalue()


def as_xls(sheet):
    book, stream = xlwt.Workbook(), io.BytesIO()
    page = book.add_sheet("Лист1", cell_overwrite_ok=True)
    for top, left, bottom, right in sheet.merged:
        page.merge(top, bottom, left, right)
    for r, c, value in sheet.cells():
        if isinstance(value, Power):
            page.write_rich_text(
                r, c, [value[0], (value[1], xlwt.easyfont("escapement superscript"))]
            )
        elif isinstance(value, date):
            page.write(r, c, value, xlwt.easyxf(num_format_str="DD.MMM"))
        else:
            page.write(r, c, xlwt.Formula(value) if isinstance(value, Formula) else value)
    for r in sheet.hidden_rows:
        page.row(r).hidden = True
    for c in sheet.hidden_columns:
        page.col(c).hidden = True
    book.save(stream)
    return stream.getvalue()


def as_docx(sheet):
    document, stream = docx.Document(), io.BytesIO()
    table = document.add_table(len(sheet.rows), max(map(len, sheet.rows)))
    rows = [row.cells for row in table.rows]
    for top, left, bottom, right in sheet.merged:
        rows[top][left].merge(rows[bottom][right])
    for r, c, value in sheet.cells():
        parts = value if isinstance(value, Power) else [spelt(value, ",")]
        for n, part in enumerate(parts):
            font = rows[r][c].paragraphs[0].add_run(part).font
            font.superscript = bool(n)
            font.hidden = r in sheet.hidden_rows or c in sheet.hidden_columns
    document.save(stream)
    return stream.getvalue()


_ODF = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text", "style")
)


def as_ods(sheet):
    def cell(r, c, value):
        if sheet.covers(r, c):
            return "<table:covered-table-cell/>"
        how, text = "", f"<text:p>{escape(spelt(value, ','))}</text:p>"
        if isinstance(value, Power):
            text = (
                f'<text:p>{value[0]}<text:span text:style-name="T">{value[1]}</text:span></text:p>'
            )
        elif isinstance(value, Formula):
            how, text = f'table:formula="of:={value}"', ""
        elif isinstance(value, date):
            how = f'office:value-type="date" office:date-value="{value}"'
        elif isinstance(value, int | float):
            how = f'office:value-type="float" office:value="{value}"'
        for top, left, bottom, right in sheet.merged:
            if (top, left) == (r, c):
                how += f' table:number-rows-spanned="{bottom - top + 1}"'
                how += f' table:number-columns-spanned="{right - left + 1}"'
        return f"<table:table-cell {how}>{text}</table:table-cell>"

    def shown(index, hidden):
        return 'table:visibility="collapse"' if index in hidden else ""

    width = max(map(len, sheet.rows))
    body = "".join(f"<table:table-column {shown(c, sheet.hidden_columns)}/>" for c in range(width))
    for r, row in enumerate(sheet.rows):
        cells = "".join(cell(r, c, value) for c, value in enumerate(row))
        body += f"<table:table-row {shown(r, sheet.hidden_rows)}>{cells}</table:table-row>"
    return ods_of(body)


def ods_of(body):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as package:
        package.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        package.writestr(
            "content.xml",
            f'<office:document-content {_ODF}><office:automatic-styles><style:style style:name="T">'
            '<style:text-properties style:text-position="super 58%"/></style:style>'
            "</office:automatic-styles><office:body><office:spreadsheet>"
            f'<table:table table:name="Лист1">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return stream.getvalue()


SPREADSHEETS = {"xlsx": as_xlsx, "xls": as_xls, "ods": as_ods}
FORMATTED = SPREADSHEETS | {"docx": as_docx}
