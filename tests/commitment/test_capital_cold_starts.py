"""Every regime converges from a cold start, over a wide box of parameters and at its corners."""

import itertools

import numpy as np
import pytest

from macrowelfare.commitment import (
    Shock,
    capital_economy,
    compare_commitment,
    compare_under_shock,
    solve_regime,
)
from macrowelfare.commitment.capital.iteration import iterate
from macrowelfare.commitment.capital.search import resting_state
from macrowelfare.commitment.polynomials import Basis, Box, Projection

BOX = {
    "beta": (0.93, 0.98),
    "alpha": (0.3, 0.42),
    "delta": (0.03, 0.12),
    "public_good_weight": (0.2, 0.7),
}
CORNERS = list(itertools.product(*BOX.values()))
DRAWS = np.random.default_rng(2020).uniform(*zip(*BOX.values(), strict=True), (8, 4)).round(3)
# Taxes are nearest to confiscation here, and the transition is the longest.
HARDEST = (0.93, 0.3, 0.12, 0.7)

everywhere = pytest.mark.parametrize("point", [*CORNERS, *map(tuple, DRAWS.tolist())], ids=str)


def economy_at(point, labour=False):
    return capital_economy(labour=labour, **dict(zip(BOX, point, strict=True)))


def assert_accurate(comparison, tolerance=1e-6):
    for name, (error, _) in comparison.checks().items():
        assert error < tolerance, name


def assert_ranked(comparison, names):
    """Longer commitment lowers the tax, and nothing beats the Ramsey plan but the first best."""
    table = comparison.table()
    assert table.loc[["FC", *names[::-1], "NC"], "tax"].is_monotonic_increasing
    assert table.loc[names, "share_recovered"].between(0, 1).all()
    gains = table["gain_transition_pct"]
    assert list(gains.nlargest(2).index) == ["FB", "FC"]


@everywhere
def test_with_fixed_hours(point):
    comparison = compare_commitment(economy_at(point), (1, 3, 6)).adding([2], "spending")
    assert_accurate(comparison)
    assert_ranked(comparison, ["LTC1", "LTC2-G", "LTC3", "LTC6"])


@everywhere
def test_with_chosen_hours(point):
    comparison = compare_commitment(economy_at(point, labour=True), [1]).adding([1], "spending")
    assert_accurate(comparison)
    assert_ranked(comparison, ["LTC1-tau"])
    assert_ranked(comparison, ["LTC1-G"])


@everywhere
@pytest.mark.parametrize("shock", [Shock(0.15, 0.95), Shock(0.3, 0.5)], ids=["persistent", "iid"])
def test_with_shocks(point, shock):
    comparison = compare_under_shock(economy_at(point), shock)
    assert_accurate(comparison)
    table = comparison.table()
    assert table.loc[["FC", "LTC1-contingent", "NC"], "mean_tax"].is_monotonic_increasing
    assert table.loc["LTC1", "sd_tax"] < table.loc["LTC1-contingent", "sd_tax"]


@pytest.mark.parametrize("instrument", ["tax", "spending"])
@pytest.mark.parametrize("point", [HARDEST, tuple(DRAWS[0].tolist())], ids=str)
def test_ten_years(point, instrument):
    comparison = compare_commitment(economy_at(point), [10], instrument)
    assert_accurate(comparison, 1e-5)
    assert_ranked(comparison, list(comparison.games)[1:])


@pytest.mark.parametrize("alpha", [0.3, 0.36])
def test_long_commitment_when_capital_depreciates_fully(alpha):
    """Taxes are above 93% here, and the usual boxes reach too near to confiscation."""
    comparison = compare_commitment(capital_economy(alpha=alpha, delta=1), (3, 4, 5, 10))
    assert_accurate(comparison, 1e-5)
    assert_ranked(comparison, ["LTC3", "LTC4", "LTC5", "LTC10"])


@pytest.mark.parametrize(
    ("labour", "commitment", "degree"), [(True, 0, 8), (True, 1, 9), (False, 3, 7), (False, 5, 5)]
)
def test_the_steady_state_survives_a_higher_degree_on_a_wider_box(labour, commitment, degree):
    game = solve_regime(economy_at(HARDEST, labour), commitment)
    solved, box = game.approximation, game.approximation.basis.box
    wider = Box(box.centre - (1.5 if commitment > 3 else 4) * box.radius, box.upper + box.radius)
    projection = Projection(Basis(wider, degree))
    again = iterate(solved.problem, projection, *solved.at(projection.nodes))
    np.testing.assert_allclose(resting_state(again, 0)[0], game.resting_states[0], atol=2e-5)
