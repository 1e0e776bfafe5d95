"""Read a table from an Excel workbook."""

import io
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from macrowelfare.errors import InputError
from macrowelfare.tables.collector import Collector
from macrowelfare.tables.columns import Column, Table, cell_error
from macrowelfare.tables.decoding import MAX_BYTES
from macrowelfare.tables.header import (
    SEARCHED_ROWS,
    Cell,
    Header,
    Row,
    find_header,
    is_blank,
    missing_columns,
    refuse_summary,
)


def read_workbook(path: Path, data: bytes, columns: Sequence[Column]) -> Table:
    """Read the wanted columns from the one sheet that has them."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise InputError(f"{path} is too large a workbook. Save the table as CSV.")
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it would lose on saving.
            warnings.simplefilter("ignore")
            return _read(path, data, columns)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # A damaged workbook can fail anywhere in the zip or XML layers.
        raise InputError(
            f"{path} is not an .xlsx workbook, or is damaged. Unpack it if it is a zip archive; "
            "otherwise save the table again as .xlsx or CSV."
        ) from error


def _open(data: bytes, *, formulas: bool) -> Any:
    import openpyxl

    return closing(openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=not formulas))


def _read(path: Path, data: bytes, columns: Sequence[Column]) -> Table:
    with _open(data, formulas=False) as book:
        sheet, header = _find_sheet(path, book, columns)
        present = [column for column in columns if column.name in header.places]
        percent = {header.places[column.name] for column in present if column.percent}
        records: list[Row] = []
        unfilled: dict[tuple[int, int], str] = {}
        for number, cells in _rows(sheet, header.row + 1):
            values = [_value(cell, place in percent) for place, cell in enumerate(cells)]
            for name, place in header.places.items():
                if place < len(cells) and _may_be_formula(cells[place]):
                    unfilled[number, place] = name
            if not is_blank(values):
                records.append((number, values + [""] * (len(header.headings) - len(values))))
    if unfilled:
        _refuse_uncomputed(path, data, sheet.title, unfilled)

    collector = Collector(path, present)
    if records:
        refuse_summary(path, records[0], records[-1])
        collector.add(
            np.array([number for number, _ in records]),
            {
                name: np.array([values[place] for _, values in records], dtype=object)
                for name, place in header.places.items()
            },
        )
    return collector.finish()


def _find_sheet(path: Path, book: Any, columns: Sequence[Column]) -> tuple[Any, Header]:
    found = []
    seen: list[Row] = []
    for sheet in book.worksheets:
        if sheet.sheet_state != "visible":
            continue
        top = islice(_rows(sheet, 1), SEARCHED_ROWS + 1)
        rows: list[Row] = [(number, [_value(cell) for cell in cells]) for number, cells in top]
        rows = [row for row in rows if not is_blank(row[1])]
        seen += rows
        if header := find_header(path, rows, columns):
            found.append((sheet, header))
    found = [(sheet, header) for sheet, header in found if header.above_data] or found
    if len(found) > 1:
        names = " and ".join(repr(sheet.title) for sheet, _ in found)
        raise InputError(
            f"{path}: the sheets {names} each hold such a table. Hide or delete all but one."
        )
    if not found:
        raise missing_columns(path, seen, columns) if seen else InputError(f"{path} is empty.")
    return found[0]


def _rows(sheet: Any, first: int) -> Iterator[tuple[int, Any]]:
    # Some programs record the wrong size for a sheet, which would cut rows off.
    sheet.reset_dimensions()
    return enumerate(sheet.iter_rows(min_row=first), first)


def _value(cell: Any, in_percent: bool = False) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    # A cell that shows 61.5% holds 0.615, unless the sign is only a quoted suffix.
    if in_percent and "%" in cell.number_format.replace('%"', "").replace("\\%", ""):
        return f"{100 * value:.15g}%"
    return value


def _may_be_formula(cell: Any) -> bool:
    """Tell whether a cell is in the file but has no value, like a formula never computed."""
    return cell.value is None and cell.data_type == "n" and hasattr(cell, "row")


def _refuse_uncomputed(
    path: Path, data: bytes, title: str, unfilled: dict[tuple[int, int], str]
) -> None:
    with _open(data, formulas=True) as book:
        for number, cells in _rows(book[title], 1):
            for place, cell in enumerate(cells):
                if cell.data_type == "f" and (number, place) in unfilled:
                    message = (
                        "the formula has no stored result. Open the workbook in a spreadsheet "
                        "program and save it again"
                    )
                    raise cell_error(path, number, unfilled[number, place], message)
