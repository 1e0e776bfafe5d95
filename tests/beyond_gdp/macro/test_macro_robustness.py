"""The robustness cases and the intervals."""

import numpy as np
import pandas as pd
import pytest

from macrowelfare import beyond_gdp
from macrowelfare.beyond_gdp.macro import nonseparable, value_of_life
from macrowelfare.beyond_gdp.micro.cases import CASES
from macrowelfare.beyond_gdp.micro.survival import survival_curve
from macrowelfare.errors import InputError


@pytest.fixture(scope="module")
def cases(shipped_levels):
    return beyond_gdp.macro_cases(shipped_levels).set_index(["case", "iso3"]).sort_index()


def test_every_case_but_the_household_scale_is_there(cases):
    assert set(cases.index.unique("case")) == set(CASES) - {"square_root_scale"} | {"ubar_5"}


def test_cases_that_are_known_from_the_baseline(cases, shipped_levels):
    table = shipped_levels.table.sort_index()
    text = beyond_gdp.compare_intercepts(shipped_levels).sort_index()["welfare_text"]
    known = {
        "baseline": table["welfare"],
        "crra_1": table["welfare"],
        "compensating": table["welfare_cv"],
        "ubar_5": text,
    }
    for case, welfare in known.items():
        np.testing.assert_allclose(cases.loc[case, "welfare"], welfare, rtol=1e-9)


def test_gamma_one_is_the_log_case_in_growth_at_any_preferences():
    growth = beyond_gdp.welfare_growth(1995, 2019, preferences=beyond_gdp.Preferences(4.5, 0.7))
    cases = beyond_gdp.macro_cases(growth)
    rates = cases.pivot(index="iso3", columns="case", values="welfare_growth")
    for case in ("baseline", "crra_1"):
        np.testing.assert_allclose(rates[case], growth.table["welfare_growth"].sort_index(), 1e-8)
    assert (cases["welfare_growth"].isna() == (cases["note"] != "")).all()
    assert beyond_gdp.summarise_cases(cases)["countries"].to_dict() == rates.count().to_dict()


def test_non_separable_welfare_has_a_closed_form_without_a_floor(shipped_levels):
    table, life = shipped_levels.table.head(60), beyond_gdp.LifeCycle(gamma=2, theta=9)
    # At γ = 2, u = ū + 1 − E[1/c] (1 − v)², and E[1/c] is exp(σ²) over mean consumption.
    work = 9 / 2 * (table["annual_hours"] / 5840) ** 2
    loss = np.exp(table["sd_log_consumption"] ** 2) / table["consumption"] * (1 + work) ** 2
    years = table["life_expectancy"] / table.at["USA", "life_expectancy"]
    exact = loss["USA"] / (7 - years * (7 - loss))
    found = np.exp(nonseparable.log_welfare(table, table.loc["USA"], life, 6.0))
    np.testing.assert_allclose(found, exact, rtol=1e-9)


def test_bounded_utility_can_leave_no_answer(shipped_levels):
    table, life = shipped_levels.table, beyond_gdp.LifeCycle(gamma=2, consumption_floor=0.2)
    against_zimbabwe = nonseparable.log_welfare(table, table.loc["ZWE"], life, 6.0)
    assert against_zimbabwe["JPN"] == np.inf
    assert nonseparable.log_welfare(table, table.loc["JPN"], life, 20.0)["ZWE"] == -np.inf


def test_a_later_start_uses_the_years_left(cases, shipped_levels):
    def years_left(iso3):
        survival = survival_curve(iso3, 2007, shipped_levels.table.at[iso3, "life_expectancy"])
        deaths = -np.diff([*survival[38:], 0])
        return deaths @ (np.arange(deaths.size) + 0.5) / deaths.sum()

    flow = shipped_levels.table["flow_utility"]
    expected = 100 * np.exp(years_left("KEN") / years_left("USA") * flow["KEN"] - flow["USA"])
    assert cases.at[("start_age_40", "KEN"), "welfare"] == pytest.approx(expected)


def test_children_s_leisure_costs_a_young_country_most(cases):
    kenya = cases.xs("KEN", level="iso3")["welfare"]
    assert kenya["kids_adult_leisure"] < kenya["kids_halfway"] < kenya["baseline"]


def test_a_case_without_data_says_so(world, save):
    inputs = beyond_gdp.load_inputs(save(world))
    cases = beyond_gdp.macro_cases(beyond_gdp.welfare_levels(2007, "XAN", inputs=inputs))
    later = cases[cases["case"] == "start_age_25"]
    assert later["welfare"].isna().all()
    assert set(later["note"]) == {"no life table for the reference"}


def test_the_value_of_life_is_anchored_at_the_article_s():
    assert value_of_life.intercept(6) == pytest.approx(5.2325)
    # A million dollars, in years of US consumption, spread over some 33 discounted years.
    slope = value_of_life.intercept(7) - value_of_life.intercept(6)
    assert slope == pytest.approx(1e6 / 36_812 / 33, rel=0.03)


def test_intervals_hold_the_baseline_and_repeat(shipped_levels):
    table = beyond_gdp.welfare_intervals(shipped_levels)
    for name in ("welfare", "rank"):
        assert table[name].between(table[f"{name}_low"], table[f"{name}_high"]).all()
    assert table.loc["USA", ["welfare_low", "welfare_high"]].tolist() == [100, 100]
    pd.testing.assert_frame_equal(table, beyond_gdp.welfare_intervals(shipped_levels))


def test_the_full_range_of_the_value_of_life_is_that_of_its_two_cases(cases, shipped_levels):
    table = beyond_gdp.welfare_intervals(shipped_levels, "value_of_life", coverage=1).sort_index()
    ends = cases["welfare"].unstack("case")[["value_of_life_5m", "value_of_life_7m"]]
    np.testing.assert_allclose(table["welfare_low"], ends.min(axis=1), rtol=2e-3)
    np.testing.assert_allclose(table["welfare_high"], ends.max(axis=1), rtol=2e-3)


def test_the_range_of_the_elasticity_reaches_its_two_cases(cases, shipped_levels):
    table = beyond_gdp.welfare_intervals(shipped_levels, "frisch", coverage=1).sort_index()
    for case in ("frisch_0_5", "frisch_2"):
        inside = cases.loc[case, "welfare"].between(
            0.999 * table["welfare_low"], 1.001 * table["welfare_high"]
        )
        assert inside.all()


def test_only_filled_in_inputs_are_redrawn(shipped_levels):
    table = beyond_gdp.welfare_intervals(shipped_levels, "filled_in")
    has_width = table["welfare_high"] / table["welfare_low"] > 1 + 1e-9
    assert (has_width == (table["filled_in"] != "")).all()
    with pytest.raises(InputError, match="Did you mean 'frisch'"):
        beyond_gdp.welfare_intervals(shipped_levels, "frish")
