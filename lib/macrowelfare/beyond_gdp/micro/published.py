"""The article's samples, and what it published from them."""

import pandas as pd

# Table 2: survey year, welfare and income, United States = 100.
TABLE_2 = {
    "USA": (2006, 100.0, 100.0),
    "GBR": (2005, 96.6, 75.2),
    "FRA": (2005, 91.8, 67.2),
    "ITA": (2006, 80.2, 66.1),
    "ESP": (2001, 73.3, 61.1),
    "MEX": (2006, 21.9, 28.6),
    "RUS": (2007, 20.7, 37.0),
    "BRA": (2003, 11.1, 17.2),
    "ZAF": (1993, 7.4, 16.0),
    "CHN": (2002, 6.3, 10.1),
    "IDN": (2006, 5.0, 7.8),
    "IND": (2005, 3.2, 5.6),
    "MWI": (2004, 0.9, 1.3),
}
LEVEL_YEARS = {iso3: row[0] for iso3, row in TABLE_2.items()}
GROWTH_YEARS = {
    "USA": (1984, 2006),
    "BRA": (2003, 2008),
    "FRA": (1984, 2005),
    "GBR": (1985, 2005),
    "IDN": (1993, 2006),
    "IND": (1983, 2005),
    "ITA": (1987, 2006),
    "MEX": (1984, 2006),
    "RUS": (1998, 2007),
}
# The article's mean growth is over the countries whose first survey is earlier than this.
LONG_SPAN_BEFORE = 1998
MEAN_WELFARE_GROWTH, MEAN_INCOME_GROWTH = 3.1, 2.1
CORRELATION, MEDIAN_DEVIATION = 0.98, 35


def table_2() -> pd.DataFrame:
    """The first two columns of the published Table 2, with the survey years."""
    columns = ["year", "welfare", "income"]
    return pd.DataFrame.from_dict(TABLE_2, orient="index", columns=columns).rename_axis("iso3")
