"""Figures that Jones and Klenow (2016) published for 2007, and the countries they single out."""

import pandas as pd

from macrowelfare.beyond_gdp.macro.levels import WelfareLevels

YEAR = 2007
COUNTRIES = 152

# Table 7: welfare and income, United States = 100.
TABLE_7 = {
    "FRA": (91.1, 70.3),
    "NOR": (81.0, 112.8),
    "SWE": (91.2, 79.4),
    "DEU": (77.3, 74.4),
    "IRL": (69.6, 96.4),
    "JPN": (82.6, 71.3),
    "HKG": (59.0, 83.4),
    "SGP": (56.7, 117.1),
    "KOR": (45.3, 58.3),
    "CHL": (19.7, 30.9),
    "THA": (10.9, 18.1),
    "VNM": (4.0, 5.9),
    "ZAF": (4.5, 17.4),
    "BWA": (4.3, 25.1),
    "ARG": (21.8, 26.2),
    "ZWE": (3.1, 8.3),
    "KEN": (1.9, 2.8),
}
LEVELS_COUNTRIES = ("USA", *TABLE_7)
GROWTH_COUNTRIES = (
    *("CHN", "KOR", "MUS", "HKG", "SGP", "IDN", "EGY", "THA", "TUR", "MYS", "IND", "IRL"),
    *("JPN", "ITA", "FRA", "GBR", "BWA", "USA", "BRA", "MEX", "COL", "ZAF", "CIV"),
)


def beside_published(levels: WelfareLevels) -> pd.DataFrame:
    """Our welfare and income beside Table 7's, with the gap in welfare in per cent."""
    theirs = pd.DataFrame.from_dict(TABLE_7, orient="index", columns=["welfare", "income"])
    ours = levels.table[levels.table.index.isin(theirs.index)]
    theirs = theirs.reindex(ours.index)
    table = pd.DataFrame(
        {
            "country": ours["country"],
            "income_published": theirs["income"],
            "income": ours["income"],
            "welfare_published": theirs["welfare"],
            "welfare": ours["welfare"],
            "gap": 100 * (ours["welfare"] / theirs["welfare"] - 1),
            "filled_in": ours["filled_in"],
        }
    )
    return table.sort_values("welfare_published", ascending=False)
