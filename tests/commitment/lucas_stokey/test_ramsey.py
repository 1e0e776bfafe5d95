import numpy as np
import pytest
from scipy.optimize import brentq, minimize

from macrowelfare.commitment import DebtEconomy, debt_limit, solve_debt_game, solve_ramsey_plan
from macrowelfare.commitment.lucas_stokey.household import Household
from macrowelfare.errors import InputError, SolutionError

CHAIN = {"spending": (0.1, 0.25), "transition": [[0.9, 0.1], [0.4, 0.6]]}


@pytest.mark.parametrize("household", [Household(2.5, 1.5), Household(1, 0), Household(1, 2, 0.7)])
def test_derivatives_match_a_complex_step(household):
    c, g = 0.6, 0.15
    step = c + 1e-30j
    levels = household.utility(step, g), household.surplus(step, g)
    assert np.imag(levels) / 1e-30 == pytest.approx(household.slopes(c, g))
    assert np.imag(household.slopes(step, g)) / 1e-30 == pytest.approx(household.curvatures(c, g))


@pytest.mark.parametrize("solve", [solve_ramsey_plan, solve_debt_game])
def test_closed_form_with_log_utility_and_no_debt(solve):
    # A balanced budget means S = 1 − n^(1+γ) = 0, so hours are one and the tax is g.
    path = solve(DebtEconomy(sigma=1, spending=0.2, initial_debt=0, maturity=2)).path()
    for column, expected in {"hours": 1, "tax": 0.2, "debt": 0, "gross_rate": 1 / 0.9}.items():
        np.testing.assert_allclose(path[column], expected, atol=1e-9)


def test_nothing_to_pay_for_means_no_tax():
    plan = solve_ramsey_plan(DebtEconomy(spending=0, initial_debt=0))
    np.testing.assert_allclose(plan.path()["tax"], 0, atol=1e-12)


@pytest.mark.parametrize(("maturity", "debt"), [(1, 0.7), (3, 0.7), (2, -0.4), (1, -3.0)])
def test_plan_matches_a_direct_search_over_dates(maturity, debt):
    beta, sigma, gamma, g = 0.93, 1.6, 1.2, 0.2
    discounts = beta ** np.arange(8)
    discounts[-1] /= 1 - beta

    def welfare(c):
        enjoyment = (c ** (1 - sigma) - 1) / (1 - sigma)
        return discounts @ (enjoyment - (c + g) ** (1 + gamma) / (1 + gamma))

    def budget(c):
        owed = discounts[maturity - 1] * c[maturity - 1] ** -sigma * debt
        return discounts @ (c ** (1 - sigma) - (c + g) ** (1 + gamma)) - owed

    direct = minimize(
        lambda c: -welfare(c),
        np.full(8, 0.8),
        bounds=[(0.1, 2)] * 8,
        constraints={"type": "eq", "fun": budget},
        tol=1e-14,
    )
    plan = solve_ramsey_plan(DebtEconomy(beta, sigma, gamma, g, debt, maturity))
    assert plan.value == pytest.approx(-direct.fun, abs=1e-9)
    np.testing.assert_allclose(plan.path(8)["consumption"], direct.x, atol=1e-5)


@pytest.mark.parametrize("debt", [-0.05, -0.3, -1.0])
def test_a_creditor_finds_the_global_optimum(debt):
    economy = DebtEconomy(beta=0.99, sigma=2, gamma=0.5, spending=0.6, initial_debt=debt)
    household, g = economy.household, 0.6

    def value(first):
        need = (household.price(first) * debt - household.surplus(first, g)) / 99
        later = brentq(lambda c: household.surplus(c, g) - need, 1e-6, 1e4)
        return household.utility(first, g) + 99 * household.utility(later, g)

    best = max(map(value, np.geomspace(0.01, 2, 1000)))
    for outcome in solve_ramsey_plan(economy), solve_debt_game(economy):
        assert best - 1e-9 <= outcome.value <= best + 1e-2


@pytest.mark.parametrize("leisure_weight", [None, 0.5])
def test_contingent_debt_meets_the_budget_of_each_state(leisure_weight):
    economy = DebtEconomy(**CHAIN, initial_state=1, leisure_weight=leisure_weight)
    path = solve_ramsey_plan(economy).path(history=[1, 0, 1])
    price = path["consumption"] ** -2.0
    surplus = price * (path["tax"] * path["hours"] - path["spending"])
    issued = 0.9 * economy.chain[[1, 0, 1]] @ (price * path["debt"])[1:]
    np.testing.assert_allclose(price * path["debt"], surplus + issued, atol=1e-12)


@pytest.mark.parametrize("solve", [solve_ramsey_plan, solve_debt_game])
@pytest.mark.parametrize("sigma", [0.6, 1.0])
def test_debt_can_be_repaid_up_to_the_limit_and_no_further(solve, sigma):
    economy = DebtEconomy(sigma=sigma, maturity=2)
    limit = debt_limit(economy)
    assert solve(economy.replace(initial_debt=0.98 * limit)).path()["tax"].iloc[-1] > 0.5
    with pytest.raises(SolutionError, match=f"debt cannot be repaid.*{limit:.4g}"):
        solve(economy.replace(initial_debt=1.001 * limit))


def test_debt_that_only_a_tax_of_nearly_everything_repays_is_refused():
    with pytest.raises(SolutionError, match="debt cannot be repaid"):
        solve_ramsey_plan(DebtEconomy(sigma=1.001, initial_debt=50))


def test_debt_limit_in_closed_form():
    # With σ = 1 and γ = 0 the limit is the top of the parabola c (10 (1 − g) − c).
    assert debt_limit(DebtEconomy(sigma=1, gamma=0, spending=0.2)) == pytest.approx(16)
    assert debt_limit(DebtEconomy(sigma=1.01)) == np.inf


@pytest.mark.parametrize("solve", [solve_ramsey_plan, solve_debt_game])
def test_spending_that_no_tax_pays_for_has_no_equilibrium(solve):
    with pytest.raises(SolutionError, match=r"no equilibrium.*spending"):
        solve(DebtEconomy(sigma=0.3, gamma=0.2, spending=0.6))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"beta": 90}, "beta.*write 0.9"),
        ({"sigma": float("nan")}, "sigma"),
        ({"spending": 15}, "spending.*write 0.15"),
        ({"spending": []}, "spending"),
        ({"maturity": 1.5}, "maturity"),
        ({"spending": (0.1, 0.2)}, "transition must be a 2 by 2"),
        ({**CHAIN, "transition": [[1], [0.5, 0.5]]}, "transition must be a 2 by 2"),
        ({**CHAIN, "transition": [[0.5, 0.4], [0.5, 0.5]]}, "Row 0"),
        ({**CHAIN, "transition": [[1, 0], [-0.5, 1.5]]}, r"transition\[1\]\[0\]"),
        ({**CHAIN, "initial_state": 2}, "initial_state"),
        ({**CHAIN, "maturity": 2}, "maturity must be 1"),
    ],
)
def test_bad_parameters_are_named(given, message):
    with pytest.raises(InputError, match=message):
        DebtEconomy(**given)


@pytest.mark.parametrize("history", [[], [1, 0], [0, 2], [0, 0]])
def test_impossible_histories_are_refused(history):
    plan = solve_ramsey_plan(DebtEconomy(spending=(0.1, 0.2), transition=[[0, 1], [1, 0]]))
    with pytest.raises(InputError, match="history"):
        plan.path(history=history)
