"""Find the surveys in a folder by their names, and read their person records."""

from __future__ import annotations

import functools
import re
from dataclasses import dataclass, field
from pathlib import Path

from macrowelfare.beyond_gdp.countries import Countries
from macrowelfare.beyond_gdp.micro.kernels import Floats
from macrowelfare.beyond_gdp.micro.survey import RECORD_RULES, Records, survey_name
from macrowelfare.beyond_gdp.preferences import WAKING_HOURS
from macrowelfare.errors import InputError
from macrowelfare.tables import Column, Table, read_table

WHO_FILE = "whosurvivalrate2013.mat"
HOURS_IN_A_WEEK = 168

_NAME = r"(?P<country>.+?)[_ -](?P<year>\d{4}|\d{2})"
_FILE = re.compile(
    _NAME + r"(?:_(?P<part>exp|leisure))?\.(?P<format>mat|(?:txt|csv|tsv|dat|dta|xlsx)(?:\.gz)?)",
    re.IGNORECASE,
)
# The order of the columns in a file without headings, for each part of a survey.
_ORDER = {
    "records": ("hhid", "hhsize", "age", "hhexp", "leisure", "weight"),
    "exp": ("hhid", "hhsize", "age", "hhexp", "weight"),
    "leisure": ("hhid", "hhsize", "age", "leisure", "weight"),
}
_PERSON = (
    Column("age", missing=True),
    Column("weight", aliases=("wgt", "wt", "person_weight", "sampling_weight")),
)
_SPENDING = (
    Column("hhsize", aliases=("household_size",)),
    Column("hhexp", aliases=("household_spending", "spending", "expenditure")),
)
_TIME = (
    Column("leisure", required=False),
    Column("hours", aliases=("annual_hours",), required=False),
)

Key = tuple[str, int]


@dataclass
class SurveyFolder:
    """The files of a folder, by the part that they play and by country and year."""

    records: dict[Key, Path] = field(default_factory=dict)
    exp: dict[Key, Path] = field(default_factory=dict)
    leisure: dict[Key, Path] = field(default_factory=dict)
    mat: dict[Key, Path] = field(default_factory=dict)
    life_tables: Path | None = None
    unread: list[str] = field(default_factory=list)

    @property
    def surveys(self) -> list[Key]:
        """The countries and years that have spending, as records or as age profiles."""
        return sorted({*self.records, *self.exp, *self.mat})

    def leisure_for(self, key: Key) -> Key | None:
        """The country's leisure sample nearest in time to a survey."""
        own = [other for other in sorted(self.leisure) if other[0] == key[0]]
        return min(own, key=lambda other: abs(other[1] - key[1]), default=None)


def split_name(name: str) -> tuple[str, int | None]:
    """Split "FRA_05" or "France_2005" into country and year. A country alone has no year."""
    match = re.fullmatch(_NAME, name.strip())
    if match is None:
        return name.strip(), None
    year = int(match["year"])
    if len(match["year"]) == 2:
        year += 1900 if year >= 50 else 2000
    return match["country"].replace("_", " "), year


def scan(folder: Path, countries: Countries) -> SurveyFolder:
    """Sort a folder's files by their names, without opening any."""
    if not folder.is_dir():
        raise InputError(f"surveys_dir must be a folder, and {folder} is not one.")
    found = SurveyFolder()
    for path in sorted(folder.iterdir()):
        if path.name.startswith((".", "~$")) or path.suffix.lower() == ".md":
            continue
        match = _FILE.fullmatch(path.name) if path.is_file() else None
        if path.name.lower() == WHO_FILE:
            found.life_tables = path
        elif match is None:
            found.unread.append(path.name)
        else:
            country, year = split_name(f"{match['country']}_{match['year']}")
            assert year is not None
            key = countries.find(country, parameter=f"the name of the file {path.name}"), year
            is_mat = match["format"].lower() == "mat"
            files = getattr(found, "mat" if is_mat else (match["part"] or "records").lower())
            if key in files:
                raise _clash(key, files[key], path)
            files[key] = path
    for key in sorted(found.records.keys() & found.exp.keys()):
        raise _clash(key, found.records[key], found.exp[key])
    for key, path in found.leisure.items():
        if all(key[0] != iso3 for iso3, _ in found.surveys):
            raise InputError(
                f"{path} has no spending sample beside it. Add {survey_name(*key)}_exp.txt."
            )
    if not found.surveys:
        seen = f" It holds {', '.join(found.unread[:5])}." if found.unread else ""
        raise InputError(
            f"surveys_dir has no surveys: no file in {folder} is named by country and year, like "
            f"FRA_05.txt, France_2005.csv, BRA_03_exp.dta or ITA_06.mat.{seen}"
        )
    return found


def read_records(path: str | Path, part: str = "records") -> Records:
    """Read and check a file of people: the authors' text format, CSV, Excel or Stata.

    ``part`` is "exp" or "leisure" for one half of a survey with two samples. Every row is kept;
    a value that cannot be used is an error that names its row and column.
    """
    path = Path(path)
    try:
        status = path.stat()
    except OSError as cause:
        raise InputError(f"{path} cannot be read: {cause.strerror}.") from None
    return _read(path, part, (status.st_ino, status.st_mtime_ns, status.st_size))


# A chapter checks its files before it uses them, and should read them only once.
@functools.lru_cache(maxsize=64)
def _read(path: Path, part: str, version: object) -> Records:
    spending = () if part == "leisure" else _SPENDING
    time = () if part == "exp" else _TIME
    table = read_table(path, [*spending, *_PERSON, *time], positional=_ORDER[part])
    frame = table.frame
    fields = {"weight": _checked(table, "weight", "weight")}
    if spending:
        fields["household_size"] = _checked(table, "hhsize", "household_size")
        fields["spending"] = _checked(table, "hhexp", "spending")
    if "leisure" in frame:
        fields["leisure"] = _checked(table, "leisure", "leisure")
    elif "hours" in frame:
        fields["leisure"] = 1 - _annual_hours(table) / WAKING_HOURS
    elif part == "leisure":
        raise InputError(f"{path} has no column 'leisure' or 'hours'.")
    try:
        return Records(frame["age"].to_numpy(), **fields)
    except InputError as cause:
        raise InputError(f"{path}: {cause}") from None


def _checked(table: Table, column: str, field_name: str) -> Floats:
    passes, requirement = RECORD_RULES[field_name]
    values = table.frame[column].to_numpy()
    table.require(passes(values), column, f"{requirement}. Correct the value or remove the row")
    return values


def _annual_hours(table: Table) -> Floats:
    hours = table.frame["hours"].to_numpy()
    table.require(
        (hours >= 0) & (hours <= WAKING_HOURS),
        "hours",
        f"must lie between 0 and {WAKING_HOURS}, the waking hours of a year",
    )
    if 0 < hours.max() <= HOURS_IN_A_WEEK:
        raise InputError(
            f"{table.path}, column 'hours': nobody works more than {hours.max():g}, so these look "
            "like weekly hours. Multiply them by the weeks worked in a year."
        )
    return hours


def _clash(key: Key, first: Path, second: Path) -> InputError:
    return InputError(
        f"{first.name} and {second.name} in {first.parent} are both the survey "
        f"{survey_name(*key)}. Move one of them out of the folder."
    )
