"""The macro measure in the years of household surveys, to set beside the micro measure."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from macrowelfare.beyond_gdp.countries import US
from macrowelfare.beyond_gdp.ginis import sd_log_consumption
from macrowelfare.beyond_gdp.inputs import YEAR, Inputs, load_inputs
from macrowelfare.beyond_gdp.macro import utility
from macrowelfare.beyond_gdp.macro.economies import cross_section, filled_in
from macrowelfare.beyond_gdp.macro.levels import levels_table
from macrowelfare.beyond_gdp.preferences import Preferences
from macrowelfare.errors import InputError

# The authors interpolate life expectancy between roughly decadal values. These years are inferred.
BENCHMARK_YEARS = (1980, 1990, 2000, 2007)


def macro_at_survey_years(
    surveys: Iterable[tuple[str, int]],
    inputs: Inputs | None = None,
    preferences: Preferences | None = None,
    reference: str = US,
) -> pd.DataFrame:
    """Compute macro welfare for pairs of country and year, each against that year's reference.

    From 1980 to 2007 it follows the article's comparison of macro with micro: Ginis are those
    of 2007, and life expectancy is interpolated between 1980, 1990, 2000 and 2007. Other years
    use their own data.
    """
    pairs = [(country, YEAR.check("year", year)) for country, year in surveys]
    if not pairs:
        raise InputError("surveys must list at least one pair of country and year.")
    inputs = inputs or load_inputs(years=[year for _, year in pairs])
    reference = inputs.countries.find(reference, "reference")
    rows = []
    for country, year in pairs:
        iso3 = inputs.countries.find(country, "survey")
        asked = {iso3: "survey", reference: "reference"}
        economies = cross_section(inputs, year, asked)[0].loc[list(asked)]
        if BENCHMARK_YEARS[0] <= year <= BENCHMARK_YEARS[-1]:
            economies = _as_in_article(economies, inputs, year)
        comparison = utility.compare(
            economies.loc[[iso3]], economies.loc[reference], preferences or Preferences()
        )
        labels = economies.loc[[iso3], ["country", "filled_in"]]
        rows.append(levels_table(comparison).join(labels).assign(year=year))
    table = pd.concat(rows).reset_index()
    return table[["iso3", "year", *table.columns.drop(["iso3", "year"])]]


def _as_in_article(economies: pd.DataFrame, inputs: Inputs, year: int) -> pd.DataFrame:
    ginis = inputs.ginis.levels(BENCHMARK_YEARS[-1], inputs.codes).astype({"gini_year": "Int64"})
    economies = economies.assign(**ginis.loc[economies.index])
    around = [
        max(benchmark for benchmark in BENCHMARK_YEARS if benchmark <= year),
        min(benchmark for benchmark in BENCHMARK_YEARS if benchmark >= year),
    ]
    return economies.assign(
        sd_log_consumption=sd_log_consumption(economies["gini"]),
        life_expectancy=[
            np.interp(year, around, [inputs.life_expectancy(iso3, end) for end in around])
            for iso3 in economies.index
        ],
        filled_in=filled_in(economies, year),
    )
