"""Find the row of headings, and the place of each column in it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from macrowelfare.errors import InputError, suggest
from macrowelfare.tables.columns import Column, show
from macrowelfare.tables.decoding import tidy
from macrowelfare.tables.numerals import is_number

# A cell is text, or a number that a workbook stores as one. A row comes with its number.
Cell = str | float
Row = tuple[int, Sequence[Cell]]

SEARCHED_ROWS = 200

_UNIT = re.compile(r"(.+?)\s*(\(.*\)|\[.*\]|%)")
_SCALE = re.compile(r"thousand|[mb]illi|000|\b(k|m|mn|bn|mio|log|ln)\b", re.IGNORECASE)
_PER_CENT = re.compile(r"%|per ?cent", re.IGNORECASE)
_SUMMARY = re.compile(
    r"((grand |sub-?)?totals?|sum|average|mean|overall|totale|totaal|summe|gesamt|ensemble)"
    r"( ?[:(].*)?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Header:
    """The headings, the row that holds them, and where the wanted columns are."""

    row: int
    headings: list[str]
    places: dict[str, int]
    above_data: bool


def is_blank(cells: Sequence[Cell]) -> bool:
    """Tell whether a row holds nothing."""
    return not any(not isinstance(cell, str) or tidy(cell) for cell in cells)


def find_header(path: Path, rows: Sequence[Row], columns: Sequence[Column]) -> Header | None:
    """Return the row that names every required column, if there is one.

    A title can name the columns too, so a row with data beneath it is preferred.
    """
    found = None
    first = len(rows)
    for position, (number, cells) in enumerate(rows):
        headings = _headings(cells)
        matches = _match(headings, columns)
        if not matches or any(c.required and c.name not in matches for c in columns):
            continue
        places = {name: where[0] for name, where in matches.items()}
        below = rows[position + 1][1] if position + 1 < len(rows) else []
        header = Header(number, headings, places, any(_numbers(below, places, columns)))
        first = min(first, position)
        if found is None or header.above_data:
            found = header, matches, position
        if header.above_data:
            break
    if found is None:
        return None
    header, matches, position = found
    if any(any(_numbers(cells, header.places, columns)) for _, cells in rows[first + 1 : position]):
        # The first match already had data under it: this row heads a second table.
        raise InputError(
            f"{path}, row {header.row} repeats the headings of row {rows[first][0]}. "
            "Keep one table in the file."
        )
    _refuse_data_above(path, rows[:position], header, columns)
    for name, where in matches.items():
        if len(where) > 1:
            raise InputError(
                f"{path}, row {header.row}: columns {where[0] + 1} and {where[1] + 1} could "
                f"both be '{name}'. Rename or delete one."
            )
    return header


def missing_columns(path: Path, rows: Sequence[Row], columns: Sequence[Column]) -> InputError:
    """Make the error for a table in which no row names every required column."""
    required = [column.name for column in columns if column.required]
    worded = [row for row in rows if not any(map(is_number, row[1]))]
    if not worded:
        return InputError(
            f"{path} has no row of headings. Add a first row that names the columns: "
            f"{', '.join(required)}."
        )

    def likeness(row: Row) -> tuple[int, int]:
        return len(_match(_headings(row[1]), columns)), len(row[1])

    number, cells = max(worded, key=likeness)
    headings = [heading for heading in _headings(cells) if heading]
    matches = _match(headings, columns)
    absent = [name for name in required if name not in matches] or [columns[0].name]
    spare = [h for place, h in enumerate(headings) if [place] not in matches.values()]
    hint = suggest(absent[0], spare).replace("Did you mean", f"Should '{absent[0]}' replace")
    listed = ", ".join(map(show, headings[:12])) + (", ..." if len(headings) > 12 else "")
    return InputError(
        f"{path} has no column {' or '.join(map(repr, absent))}. "
        f"Row {number} has the headings {listed}; the table needs {', '.join(required)}.{hint}"
    )


def refuse_summary(path: Path, first: Row, last: Row) -> None:
    """Refuse a last row of totals or averages, which would pass for one more record."""

    def label(cells: Sequence[Cell]) -> str:
        text = next((text for text in _headings(cells) if text), "")
        return text if _SUMMARY.fullmatch(text) else ""

    if label(last[1]) and not label(first[1]):
        raise InputError(
            f"{path}, row {last[0]}: {show(label(last[1]))} marks a summary of the rows above, "
            "not a record. Delete the row."
        )


def _headings(cells: Sequence[Cell]) -> list[str]:
    return [tidy(str(cell)) for cell in cells]


def _key(heading: str) -> str:
    return re.sub(r"[\s_.#-]+", "", heading).casefold()


def _without_unit(heading: str, column: Column) -> str:
    """Drop a unit in brackets, unless it says that the values are on another scale."""
    match = _UNIT.fullmatch(heading)
    if not match or _SCALE.search(match[2]):
        return heading
    return heading if _PER_CENT.search(match[2]) and not column.percent else match[1]


def _match(headings: Sequence[str], columns: Sequence[Column]) -> dict[str, list[int]]:
    """List the places of each column: under its name if that is there, else under an alias."""
    exact = [_key(heading) for heading in headings]
    matches: dict[str, list[int]] = {}
    for by_alias in (False, True):
        for column in columns:
            if column.name in matches:
                continue
            taken = {place for where in matches.values() for place in where}
            bare = [_key(_without_unit(h, column)) for h in headings]
            for name in map(_key, column.aliases if by_alias else (column.name,)):
                keys = exact if name in exact else bare
                if where := [p for p, key in enumerate(keys) if key == name and p not in taken]:
                    matches[column.name] = where
                    break
    return matches


def _numbers(
    cells: Sequence[Cell], places: dict[str, int], columns: Sequence[Column]
) -> list[bool]:
    """Tell, for each numeric column, whether a row has a number there."""
    wanted = [places[c.name] for c in columns if c.kind != "text" and c.name in places]
    return [place < len(cells) and is_number(cells[place]) for place in wanted]


def _refuse_data_above(
    path: Path, above: Sequence[Row], header: Header, columns: Sequence[Column]
) -> None:
    for number, cells in above:
        numbers = _numbers(cells, header.places, columns)
        if len(numbers) > 1 and all(numbers):
            raise InputError(
                f"{path}, row {number} looks like data but stands above the headings in row "
                f"{header.row}. Move it below them, or delete it."
            )
