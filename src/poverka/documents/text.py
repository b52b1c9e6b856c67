"""A paper as plain text, to read over SSH where no viewer opens."""

import textwrap
from collections.abc import Iterator
from itertools import zip_longest

from poverka.documents import model


def to_text(paper: model.Document, width: int = 78) -> list[str]:
    lines = [
        line for text in (paper.warning, *paper.organisation) for line in _centred(text, width)
    ]
    for block in paper.blocks:
        lines += _block(block, width)
    return [line.rstrip() for line in (*lines, "", paper.identifier, paper.footer)]


def _block(block: model.Block, width: int) -> Iterator[str]:
    match block:
        case model.Title(text, subtitle):
            yield from ("", *_centred(text, width), *_centred(subtitle, width), "")
        case model.Heading(text):
            yield from ("", *textwrap.wrap(text, width))
        case model.Paragraph(text, centred):
            yield from _centred(text, width) if centred else textwrap.wrap(text, width)
        case model.Fields(rows):
            for name, value in rows:
                yield from _row([name, value or "____"], [28, width - 29], "ll")
        case model.Table():
            yield from _table(block, width)
        case model.Signatures():
            yield from ("", *textwrap.wrap(block.conclusion, width))
            for post, name in block.rows:
                yield from textwrap.wrap(f"{post}  ______________  {name}", width)
            yield block.date
            yield from [f"[ {block.mark} ]"] if block.mark else ()


def _centred(text: str, width: int) -> list[str]:
    return [line.center(width) for line in textwrap.wrap(text, width)]


def _table(table: model.Table, width: int) -> Iterator[str]:
    widths = [share - 1 for share in table.shares]
    while sum(widths) + len(widths) - 1 > width:
        widths[widths.index(max(widths))] -= 1
    yield from _row(table.header, widths, table.align)
    yield " ".join("-" * size for size in widths)
    for row in table.rows:
        yield from _row(row, widths, table.align)


def _row(cells: list[str], widths: list[int], align: str) -> Iterator[str]:
    wrapped = (textwrap.wrap(cell, size) for cell, size in zip(cells, widths, strict=True))
    signs = [{"l": "<", "c": "^", "r": ">"}[side] for side in align]
    for pieces in zip_longest(*wrapped, fillvalue=""):
        columns = zip(pieces, signs, widths, strict=True)
        yield " ".join(f"{piece:{sign}{size}}" for piece, sign, size in columns)
