"""The numbers that the landing page quotes, read from the chapters' default runs."""

from pathlib import Path

import numpy as np
import pandas as pd


def headline_numbers(runs: Path) -> dict[str, str]:
    """Each number, rounded for reading, under the name of its slot in the page."""

    def table(chapter: str, name: str) -> pd.DataFrame:
        return pd.read_csv(runs / chapter / f"{name}.csv", index_col=0)

    bottom_tenth = table("us", "comparison").loc["bottom_tenth"]
    taxes = table("exact_weights", "optimal_taxes")
    levels = table("beyond_gdp_levels", "levels")
    welfare, income = levels["welfare"], levels["income"]
    recovered = table("capital_tax_deterministic", "steady_states")["share_recovered"]
    return {
        "us_bottom": f"{bottom_tenth['value']:.2f}",
        "france_bottom": f"{bottom_tenth['other_country']:.2f}",
        "us_capital_tax": f"{taxes.loc['capital_tax', 'actual']:.0%}",
        "optimal_capital_tax": f"{taxes.loc['capital_tax', 'optimal']:.0%}",
        "output_lost": f"{1 - taxes.loc['output', 'optimal']:.0%}",
        "countries": str(len(levels)),
        "correlation": f"{np.corrcoef(np.log(welfare), np.log(income))[0, 1]:.2f}",
        "median_gap": f"{(welfare / income - 1).abs().median():.0%}",
        "france_income": f"{income['FRA']:.0f}%",
        "france_welfare": f"{welfare['FRA']:.0f}%",
        "one_year": f"{recovered['LTC1']:.0%}",
        "three_years": f"{recovered['LTC3']:.0%}",
        "ten_years": f"{recovered['LTC10']:.0%}",
    }
