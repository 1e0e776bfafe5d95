"""Two invented economies, R and M, small enough to work through by hand."""

import numpy as np
import pandas as pd
import pytest
import scipy.io

from macrowelfare.beyond_gdp import Accounts, Records, Survey, age_profiles

AGES = np.arange(1, 101)
UNIT = 32_000


def _people(ages, types):
    rows = [
        (number, size, age, base * (1 + age / 100), leisure if 20 <= age <= 65 else 1.0, weight)
        for age in ages
        for number, (size, base, leisure, weight) in enumerate(types)
    ]
    return pd.DataFrame(rows, columns=["hhid", "hhsize", "age", "hhexp", "leisure", "weight"])


def _records(people):
    return Records(
        people.age,
        people.weight,
        household_size=people.hhsize,
        spending=people.hhexp,
        leisure=people.leisure,
    )


@pytest.fixture(scope="session")
def records():
    return _records


@pytest.fixture
def rich_people():
    return _people(AGES, [(2, 60_000, 0.6, 1), (4, 80_000, 0.8, 3)])


@pytest.fixture
def poor_people():
    return _people([a for a in range(1, 91) if a != 50], [(1, 900, 0.7, 1), (5, 1000, 0.5, 2)])


@pytest.fixture
def rich(rich_people):
    accounts = Accounts(40_000, 0.7, 0.1, UNIT)
    return Survey("RRR", 2006, _records(rich_people), accounts, np.exp(-((AGES / 85) ** 6)))


@pytest.fixture
def poor(poor_people):
    accounts = Accounts(12_000, 0.6, 0.15, UNIT)
    survival = 0.95 * np.exp(-((AGES / 75) ** 5))
    return Survey("MMM", 1984, _records(poor_people), accounts, survival, survival_year=1990)


@pytest.fixture(scope="session")
def write_text():
    """Write people in the authors' format: no headings, and blanks between the fields."""

    def write(people, path):
        people.to_csv(path, sep=" ", header=False, index=False)

    return write


@pytest.fixture(scope="session")
def write_profiles():
    """Write a survey as the authors' file of age profiles."""

    def write(survey, path, **changes):
        names = ("ca", "logca", "logca2", "la", "la2", "vofla")
        variables = dict(zip(names, vars(age_profiles(survey)).values(), strict=True))
        variables |= {"Sa": survey.survival, "y": survey.accounts.income}
        variables |= {"cbarUSRefYear": survey.accounts.unit} | changes
        kept = {name: value for name, value in variables.items() if value is not None}
        scipy.io.savemat(path, kept, oned_as="column")

    return write
