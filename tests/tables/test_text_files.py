"""Text tables as people save them: the clean file's result, or a message with the cause."""

import gzip

import numpy as np
import pytest

from macrowelfare.errors import InputError
from macrowelfare.tables import Column, decoding, read_table

COLUMNS = [
    Column("country", kind="text"),
    Column("income", low=0, aliases=("mean income",)),
    Column("turnout", percent=True, low=0, high=100),
]
CLEAN = "country,income,turnout\nCôte,950,61.5\nNA,12500,70\nPeru,1250000.5,88.25\n"
EXPECTED = [["Côte", 950, 61.5], ["NA", 12500, 70], ["Peru", 1250000.5, 88.25]]
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
PERSON = ("hhid", "age", "leisure", "weight")
PEOPLE = [Column("hhid", kind="text"), Column("age", kind="integer"), Column("leisure", high=1)]


@pytest.fixture
def read(tmp_path):
    def read(content, columns=COLUMNS, positional=None):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, columns, positional)

    return read


SAME = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "code page": CLEAN.encode("cp1252"),
    "other code page in the title": "Явка\n".encode("cp1251") + CLEAN.encode(),
    "decomposed accent": CLEAN.replace("ô", "o\u0302"),
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "windows line ends": CLEAN.replace("\n", "\r\n") + "\x1a",
    "mac line ends": CLEAN.replace("\n", "\r").rstrip(),
    "decimal commas": SEMICOLONS,
    "separator line": "sep=;\n" + SEMICOLONS,
    "tabs": CLEAN.replace(",", "\t"),
    "blanks": CLEAN.replace(",", "   "),
    "padding": CLEAN.replace(",", " , "),
    "quoted": '"' + CLEAN.replace(",", '" ,"').replace("\n", '"\n"')[:-1],
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "title": '"Turnout" in 2007, by income\n\nSource:,INSEE\n' + CLEAN,
    "title that names the columns": "Country, income, turnout\n" + SEMICOLONS,
    "code fence": f"```csv\n{CLEAN}```\n",
    "headings": CLEAN.replace("country,income,turnout", "COUNTRY ,Mean_Income (€),Turnout %"),
    "blank rows": CLEAN.replace("\n", "\n\n,,\n  \n"),
    "per cent signs": CLEAN.replace("61.5", "61.5%").replace("70", "70 %"),
    "thousands commas": CLEAN.replace("12500,", '"12,500",').replace("1250000.5", '"1,250,000.5"'),
    "thousands points": SEMICOLONS.replace("12500;", "12.500;").replace("1250000", "1.250.000"),
    "thousands spaces": SEMICOLONS.replace("1250000", "1\xa0250\xa0000").encode("cp1252"),
    "swiss and indian": CLEAN.replace("12500,", "12'500,").replace("1250000.5", '"12,50,000.5"'),
    "quoted decimal commas": CLEAN.replace("61.5", '"61,5"').replace("88.25", '"88,250"'),
    "currency, exponent": CLEAN.replace("950", "$950").replace("12500,", "1.25E+04,"),
    "full-width digits": CLEAN.replace("950", "９５０"),
}


@pytest.mark.parametrize("form", SAME)
def test_a_saved_form_gives_the_clean_result(read, form):
    assert read(SAME[form]).frame.to_numpy().tolist() == EXPECTED


REFUSED = [
    ("country;income;turnout\na;12.500;61\n", "row 2, column 'income': '12.500' is ambiguous"),
    ("country\tincome\tturnout\na\t12,500\t61\n", "'12,500' is ambiguous"),
    (SEMICOLONS.replace("950", "9.5"), "row 4.*disagree on whether the decimal mark"),
    (CLEAN.replace("12500,", "12,500,"), "row 3.*4 cells.*put it in quotes"),
    (CLEAN.replace("\n", ",\n").replace("12500,", "12,500,"), "row 3.*5 cells"),
    (CLEAN.replace(",70", ""), "row 3.*2 cells"),
    (CLEAN + "Source: INSEE\n", "row 5.*delete it if it is a note"),
    (CLEAN + "Total,1263450.5,73\n", "row 5: 'Total' marks a summary"),
    (CLEAN + CLEAN, "row 5.*'income' is not a number"),
    ("Chad,10,50\n" + CLEAN, "row 1 looks like data"),
    (CLEAN.replace("turnout\n", "turnout\n,EUR,%\n"), "row 2.*units"),
    (CLEAN.replace("NA,", '"NA,'), "row 3: a quotation mark"),
    (CLEAN.replace("950", ""), "row 2, column 'income'.*missing"),
    (CLEAN.replace("950", "NaN"), "row 2, column 'income'.*missing"),
    (CLEAN.replace("950", "1e999"), "not a finite number"),
    (CLEAN.replace("950", "#DIV/0!"), "spreadsheet error"),
    (CLEAN.replace("950", "950²"), "is not a number"),
    (CLEAN.replace("950", "9_50"), "is not a number"),
    (CLEAN.replace("950", "9 50"), "is not a number"),
    (CLEAN.replace("950", "10%"), "in per cent, and this column is not"),
    (CLEAN.replace("950", "−950"), "row 2, column 'income': -950 must be at least 0"),
    ("country,income,turnout\na,1,0.6\nb,2,0.7\n", "look like fractions"),
    (CLEAN.replace("turnout", "turnuot"), "no column 'turnout'.*'turnuot'"),
    (CLEAN.replace("income", "income (thousands)"), "no column 'income'"),
    ("country,income,turnout,Income\na,1,50,2\n", "columns 2 and 4 could both be 'income'"),
    (CLEAN.partition("\n")[2], "no row of headings"),
    ("country,income,turnout\n", "no rows of data"),
    (" \n", "is empty"),
    (CLEAN.replace("Côte", "Россия").encode("cp1251"), "row 2.*code page.*UTF-8"),
    (CLEAN.replace("Côte", "日本").encode("cp932"), "row 2.*code page"),
    (gzip.compress(CLEAN.encode())[:-9], "incomplete gzip"),
    (b"\xd0\xcf\x11\xe0" + bytes(50), "old .xls"),
    (bytes(range(256)), "not a text table"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=[m for _, m in REFUSED])
def test_a_doubtful_file_is_refused_with_its_cause(read, content, message):
    with pytest.raises(InputError, match=message) as refusal:
        read(content)
    assert "table.csv" in str(refusal.value)


def test_rows_are_numbered_as_in_the_file(read):
    table = read('Title\n\ncountry,income,turnout\n"two\nlines",1,50\n\nb,-0,60\nc,0,70\n')
    assert table.frame.index.tolist() == [4, 7, 8]
    with pytest.raises(InputError, match=r"row 7, column 'income': -?0 is nil \(also row 8\)"):
        table.require(table.frame["income"] > 0, "income", "is nil")


def test_optional_columns_and_missing_cells(read):
    columns = [Column("year", kind="integer"), Column("avh", missing=True)]
    frame = read(
        "avh,year\n,2007.0\nn/a,2008\n5,2009\n", [*columns, Column("x", required=False)]
    ).frame
    assert list(frame) == ["year", "avh"]
    assert frame["year"].dtype == np.int64
    np.testing.assert_array_equal(frame["avh"], [np.nan, np.nan, 5])
    with pytest.raises(InputError, match=r"2007\.5 must be a whole number"):
        read("avh,year\n1,2007.5\n", columns)


def test_a_name_wins_over_an_alias(read):
    frame = read("mean income,country,income,turnout\n1,a,2,50\n").frame
    assert frame["income"].tolist() == [2]


def test_a_share_may_be_written_in_per_cent(read):
    assert read("hhid,age,leisure\n1,30,57.1%\n", PEOPLE).frame["leisure"].tolist() == [0.571]


@pytest.mark.parametrize("ending", ["", " ", "  0 "])
def test_records_without_headings(read, ending):
    text = f"  00123456789012345678901  30 .75 1.125{ending}\n 7\t31 1.2345e-05 2{ending}\n"
    frame = read(text, PEOPLE, PERSON).frame
    assert frame.to_numpy().tolist() == [
        ["00123456789012345678901", 30, 0.75],
        ["7", 31, 1.2345e-5],
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 30 .5 2 7\n", "must have these 4, in order"),
        ("1 30 .5\n", "must have these 4, in order"),
        ("1 30 .5 2 0\n2 30 .5 2 7\n", "row 2.*may only be zero"),
        ("1 30 .5 2 0\n2 .5 2 0\n", "row 2.*4 cells"),
        ("1 30 . 2\n", "row 1, column 'leisure'.*missing"),
    ],
)
def test_records_without_headings_must_have_every_column(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, PEOPLE, PERSON)


def test_headings_overrule_the_positional_order(read):
    frame = read("leisure age hhid\n.5 30 x\n", PEOPLE, PERSON).frame
    assert frame.to_numpy().tolist() == [["x", 30, 0.5]]


def test_a_file_past_the_limit_is_refused_unread(read, monkeypatch):
    monkeypatch.setattr(decoding, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="limit"):
        read(gzip.compress(CLEAN.encode() * 100))


def test_a_misspelt_file_name_gets_a_suggestion(tmp_path):
    (tmp_path / "turnout.csv").write_text(CLEAN, encoding="utf-8")
    with pytest.raises(InputError, match=r"Did you mean 'turnout\.csv'"):
        read_table(tmp_path / "turnuot.csv", COLUMNS)
