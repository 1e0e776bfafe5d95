"""Tell a table's format from its contents, and read it."""

import os
from collections.abc import Sequence
from pathlib import Path

from macrowelfare.errors import InputError
from macrowelfare.tables.columns import Column, Table
from macrowelfare.tables.decoding import as_utf8, load
from macrowelfare.tables.delimited import read_delimited
from macrowelfare.tables.stata import read_stata
from macrowelfare.tables.workbook import read_workbook

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"%PDF": "a PDF document",
    b"PAR1": "a Parquet file",
    b"$FL2": "an SPSS file",
    b"MATLAB ": "a MATLAB file",
    b"{\\rtf": "rich text",
    b"<!DOCTYPE": "a web page",
    b"<!doctype": "a web page",
    b"<html": "a web page",
}


def read_table(
    path: str | os.PathLike[str],
    columns: Sequence[Column],
    positional: Sequence[str] | None = None,
) -> Table:
    """Read and check the given columns of a text, Excel or Stata file, gzipped or not.

    Headings are matched in any letter case and order, below any title. Blank rows
    and other columns are passed over; no other row is ever left out.

    Args:
        path: The file. Its contents, not its extension, decide how it is read.
        columns: The columns to read.
        positional: The order of the columns, should a text file have no headings.
            Such a file may have one more column, of zeros.

    Raises:
        InputError: If the file is unreadable or ambiguous, or a value is not allowed.
    """
    path = Path(path)
    data = load(path)
    if data.startswith(b"PK\x03\x04"):
        return read_workbook(path, data, columns)
    if _is_stata(data):
        return read_stata(path, data, columns)
    for signature, description in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise InputError(f"{path} is {description}. Save the table as CSV or .xlsx.")
    data = as_utf8(path, data)
    return read_delimited(path, data, columns, positional)


def _is_stata(data: bytes) -> bool:
    # Before Stata 13 a file began with its version, its byte order and the number 1.
    old = len(data) > 3 and 102 <= data[0] <= 115 and data[1] in (1, 2) and data[2] == 1
    return old or data.startswith(b"<stata_dta>")
