"""What must hold for any two surveys, and at the edges of the model."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from macrowelfare.beyond_gdp import (
    Accounts,
    LifeCycle,
    Records,
    Survey,
    age_profiles,
    calibrate_ubar,
    compare_surveys,
    describe_survey,
    growth_between,
)
from macrowelfare.beyond_gdp.micro.cases import CASES
from macrowelfare.errors import InputError, SolutionError

AGES = np.arange(1, 101)


@pytest.fixture(params=range(12))
def drawn(request, records):
    """Two random surveys with gaps in their ages, their people, and random assumptions."""
    rng = np.random.default_rng(request.param)

    def survey(year):
        size = 300
        people = pd.DataFrame(
            {
                "hhsize": rng.integers(1, 9, size),
                "age": np.append(1, rng.integers(0, 96, size - 1)),
                "hhexp": rng.lognormal(5, rng.uniform(0.2, 1.2), size),
                "leisure": np.minimum(rng.uniform(0.3, 1.4, size), 1),
                "weight": rng.uniform(0.1, 9, size),
            }
        )
        accounts = Accounts(rng.uniform(3e3, 6e4), rng.uniform(0.4, 0.9), rng.uniform(0, 0.3), 3e4)
        survival = rng.uniform(0.85, 1) * np.exp(-((AGES / rng.uniform(65, 90)) ** 5))
        return Survey("AAA", year, records(people), accounts, survival), people

    (first, people), (second, _) = survey(1995), survey(2005)
    life = LifeCycle(
        start_age=int(rng.choice([1, 2, 25])),
        beta=rng.uniform(0.95, 1),
        growth=rng.uniform(-0.01, 0.03),
        value_of_life=150 * second.accounts.income,
        frisch=rng.uniform(0.4, 3),
        household_scale=rng.uniform(0.4, 1),
    )
    return first, second, people, life


def test_profiles_equal_means_taken_person_by_person(drawn):
    survey, _, people, life = drawn
    shared = people.hhexp / people.hhsize**life.household_scale
    c = survey.accounts.private * shared / np.average(shared, weights=people.weight)
    c = (c + survey.accounts.public) * np.exp(life.growth * (people.age - life.start_age))
    leisure = people.leisure
    values = [c, np.log(c), np.log(c) ** 2, leisure, leisure**2, life.disutility(leisure)]
    for ours, value in zip(vars(age_profiles(survey, life)).values(), values, strict=True):
        sums = pd.DataFrame({"x": value * people.weight, "w": people.weight}).groupby(people.age)
        means = (sums.x.sum() / sums.w.sum()).reindex(AGES).interpolate()
        np.testing.assert_allclose(ours, means.where(life.start_age <= AGES, 0), atol=1e-12)


@pytest.mark.parametrize("variation", ["equivalent", "compensating"])
def test_the_terms_add_up(drawn, variation):
    first, second, _, life = drawn
    life = replace(life, variation=variation, children_leisure="halfway")
    result = compare_surveys(first, second, 5.0, life)
    assert sum(result.terms.values()) == pytest.approx(result.log_ratio, abs=1e-10)


def test_growth_is_the_mean_of_the_two_variations(drawn):
    first, second, _, life = drawn
    logs = [
        math.log(compare_surveys(second, first, 5.0, replace(life, variation=way)).welfare / 100)
        for way in ("equivalent", "compensating")
    ]
    result = growth_between(first, second, 5.0, life)
    assert result.welfare_growth == pytest.approx(100 * np.mean(logs) / 10, abs=1e-10)


@pytest.mark.parametrize("case", CASES)
def test_a_survey_against_itself_is_100(poor, case):
    result = compare_surveys(poor, poor, 5.0, LifeCycle(**CASES[case].changes))
    assert result.welfare == pytest.approx(100, abs=1e-9)
    assert not any(result.terms.values())


@pytest.mark.parametrize("gamma", [None, 1.5])
def test_currency_weights_and_order_do_not_matter(drawn, records, gamma):
    first, second, people, life = drawn
    life = replace(life, gamma=gamma, consumption_floor=0.2 if gamma else 0)
    other = people.assign(hhexp=people.hhexp * 1.7e6, weight=people.weight / 3e4)[::-1]
    ours, rescaled = (
        compare_surveys(survey, second, 6.0, life)
        for survey in (first, replace(first, data=records(other)))
    )
    assert rescaled.welfare == pytest.approx(ours.welfare, rel=1e-9)
    assert rescaled.terms == pytest.approx(ours.terms, abs=1e-11)


@pytest.mark.parametrize(("gamma", "tolerance"), [(1.0, 1e-10), (1 + 1e-9, 1e-7), (1 - 1e-9, 1e-7)])
def test_gamma_of_one_is_the_log_case(drawn, gamma, tolerance):
    first, second, _, life = drawn

    def results(assumed):
        ubar = calibrate_ubar(second, assumed)
        level = compare_surveys(first, second, ubar, assumed).welfare
        return ubar, math.log(level), growth_between(first, second, ubar, assumed).welfare_growth

    assert results(replace(life, gamma=gamma)) == pytest.approx(results(life), abs=10 * tolerance)


def test_scaling_all_consumption_scales_welfare(rich):
    half = replace(rich, accounts=replace(rich.accounts, income=rich.accounts.income / 2))
    for case in ("baseline", "compensating", "crra_2"):
        result = compare_surveys(half, rich, 6.0, LifeCycle(**CASES[case].changes))
        assert result.welfare == pytest.approx(50, rel=1e-10)


def test_independent_samples_equal_their_cross_product(poor, rich, poor_people, records):
    spending, time = poor_people.drop(columns="leisure"), poor_people[["age", "leisure", "weight"]]
    time = time.assign(share=time.weight / 3).drop(columns="weight")
    crossed = spending.merge(time, on="age").eval("weight = weight * share")
    two = replace(poor, leisure_sample=Records(time.age, time.share, leisure=time.leisure))
    life = LifeCycle(**CASES["crra_1_5"].changes)
    with pytest.raises(InputError, match="separate samples"):
        compare_surveys(two, rich, 7.0, life)
    assumed = compare_surveys(two, rich, 7.0, replace(life, independent_samples=True))
    joint = compare_surveys(replace(poor, data=records(crossed)), rich, 7.0, life)
    # The two differ only in how the one missing age is filled.
    assert assumed.welfare == pytest.approx(joint.welfare, rel=1e-6)


def test_bounded_utility_gives_zero_on_one_side_and_an_error_on_the_other(poor, rich):
    life = LifeCycle(gamma=2, consumption_floor=0.2)
    assert compare_surveys(poor, rich, 40.0, life).welfare == 0
    with pytest.raises(SolutionError, match="bounded above"):
        compare_surveys(rich, poor, 40.0, life)


def test_negative_utility_is_reported_and_not_floored(poor, rich):
    high, low = (compare_surveys(poor, rich, ubar) for ubar in (6.0, -3.0))
    assert (high.negative_ages, high.negative_life) == (0, False)
    assert (low.negative_ages, low.negative_life) == (100, True)
    assert low.terms["life_expectancy_term"] > 0


def test_statistics_have_a_closed_form(rich):
    people = Records(
        np.repeat(AGES, 2),
        np.ones(200),
        household_size=np.ones(200),
        spending=np.tile([1.0, 3.0], 100),
        leisure=np.tile([1.0, 0.5], 100),
    )
    survey = replace(rich, data=people, accounts=Accounts(100, 0.6, 0.2, 50))
    assert describe_survey(survey, rich) == pytest.approx(
        {
            "life_expectancy": rich.survival.sum(),
            "consumption_share": 0.8,
            "hours": 1460,
            "sd_log_consumption": math.log(1.1 / 0.5) / 2,
            "sd_hours": 1460,
        }
    )


def test_an_age_outside_the_life_span_counts_in_mean_spending_only(rich, rich_people, records):
    mean = np.average(rich_people.hhexp / rich_people.hhsize, weights=rich_people.weight)
    extra = pd.DataFrame({"age": [0, 101, 30.5, np.nan], "weight": rich_people.weight.sum() / 4})
    people = pd.concat([rich_people, extra.assign(hhsize=1, hhexp=3 * mean, leisure=0.0)])
    survey = replace(rich, data=records(people))
    before, after = (age_profiles(x, LifeCycle(growth=0)) for x in (rich, survey))
    public = rich.accounts.public
    assert survey.data.outside_ages == 4
    np.testing.assert_allclose(after.consumption - public, (before.consumption - public) / 2)
    np.testing.assert_allclose(after.leisure, before.leisure)


@pytest.mark.parametrize(
    ("column", "value", "words"),
    [
        ("hhexp", 0, "spending must be positive.*record 8"),
        ("leisure", 1.2, "leisure must lie between 0 and 1.*record 8"),
        ("weight", np.nan, "weight must be a finite number.*record 8"),
        ("hhsize", 0, "household_size must be at least 1"),
    ],
)
def test_impossible_records_are_refused(rich_people, records, column, value, words):
    people = rich_people.astype(float)
    people.loc[7, column] = value
    with pytest.raises(InputError, match=words):
        records(people)


@pytest.mark.parametrize(
    "changes",
    [{"beta": 99}, {"growth": 2}, {"value_of_life": 6}, {"start_age": 0}, {"frisch": math.nan}],
    ids=str,
)
def test_impossible_assumptions_are_refused(changes):
    with pytest.raises(InputError, match=f"{next(iter(changes))} must be"):
        LifeCycle(**changes)


def test_impossible_comparisons_are_refused(poor, rich):
    with pytest.raises(InputError, match="must be later"):
        growth_between(rich, poor, 5.0)
    with pytest.raises(InputError, match="different releases"):
        compare_surveys(replace(poor, accounts=replace(poor.accounts, unit=5e4)), rich, 5.0)
    with pytest.raises(InputError, match=r"aged 1 to 90.*start_age of at most 90"):
        compare_surveys(poor, rich, 5.0, LifeCycle(start_age=95))
    with pytest.raises(InputError, match="never rise"):
        replace(poor, survival=poor.survival[::-1])
