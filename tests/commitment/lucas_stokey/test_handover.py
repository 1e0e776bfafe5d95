import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar

from macrowelfare.commitment import (
    DebtEconomy,
    debt_limit,
    handover_losses,
    solve_handover,
    solve_ramsey_plan,
)
from macrowelfare.errors import InputError, SolutionError


def successor(economy, debt):
    """With no commitment, the successor is a Ramsey planner who starts at date 1."""
    plan = solve_ramsey_plan(economy.replace(initial_debt=debt))
    price = economy.household.price(plan.consumption_at_maturity)
    return plan, economy.beta**economy.maturity * price * debt


@pytest.mark.parametrize(
    "economy", [DebtEconomy(0.95, 2.7, 1.2, 0.22, 0.75), DebtEconomy(0.92, 1, 3, 0.1, 0.3, 2)]
)
def test_handover_matches_a_nested_search(economy):
    household, g = economy.household, economy.spending

    def value(debt):
        plan, raised = successor(economy, debt)

        def slack(c):
            when_due = c if economy.maturity == 1 else plan.consumption[0]
            price = economy.beta ** (economy.maturity - 1) * household.price(when_due)
            return household.surplus(c, g) + raised - price * economy.initial_debt

        grid = np.linspace(0.3, 2, 200)
        last = np.flatnonzero(slack(grid) > 0)[-1]
        first = brentq(slack, grid[last], grid[last + 1], xtol=1e-14)
        return household.utility(first, g) + economy.beta * plan.value

    bounds = economy.initial_debt * np.array([0.9, 1.5])
    nested = minimize_scalar(lambda debt: -value(debt), bounds=bounds, options={"xatol": 1e-7})
    handover = solve_handover(economy, 0)
    assert handover.value == pytest.approx(-nested.fun, abs=1e-9)
    assert handover.path()["debt"][:2].tolist() == pytest.approx(
        [economy.initial_debt, nested.x], abs=1e-5
    )


def test_loss_is_positive_until_commitment_reaches_maturity():
    losses = handover_losses(DebtEconomy(0.96, 1.5, 2.5, 0.2, 0.7))["loss"]
    for maturity in 1, 2, 3:
        assert losses[maturity][maturity] == pytest.approx(0, abs=1e-11)
        assert (np.diff(losses[maturity]) < 0).all()


def test_no_debt_means_no_temptation():
    assert solve_handover(DebtEconomy(initial_debt=0), 0).loss == pytest.approx(0, abs=1e-11)


@pytest.mark.parametrize("sigma", [1, 2.5])
def test_the_consumption_equivalent_makes_the_plan_as_bad_as_the_handover(sigma):
    economy = DebtEconomy(sigma=sigma, maturity=2)
    handover = solve_handover(economy, 1)
    path = handover.plan.path(400)
    c = path["consumption"] * (1 - handover.loss_percent / 100)
    flows = economy.household.utility(c, path["hours"] - c)
    assert flows @ 0.9 ** np.arange(400) == pytest.approx(handover.value, abs=1e-11)


def test_errors_tell_no_equilibrium_from_debt_that_cannot_be_repaid():
    economy = DebtEconomy(sigma=1)
    limit = debt_limit(economy)
    # What the first government can repay, by a scan of the debts that it could hand over.
    raised = max(successor(economy, debt)[1] for debt in limit * np.linspace(0.9, 0.9999, 12))
    c = np.linspace(0.5, 3, 2000)
    rolled = (c * (economy.household.surplus(c, 0.15) + raised)).max()
    assert rolled < 0.9 * limit
    assert solve_handover(economy.replace(initial_debt=0.98 * rolled), 0).loss > 0
    with pytest.raises(SolutionError, match="no equilibrium with commitment 0"):
        solve_handover(economy.replace(initial_debt=1.02 * rolled), 0)
    with pytest.raises(SolutionError, match="debt cannot be repaid"):
        solve_handover(economy.replace(initial_debt=1.02 * limit), 0)

    table = handover_losses(economy.replace(initial_debt=1.02 * rolled), [1])
    assert np.isnan(table["loss"][1, 0]) and "no equilibrium" in table["note"][1, 0]
    assert table["loss"][1, 1] == pytest.approx(0, abs=1e-9)


def test_bad_requests_are_refused():
    with pytest.raises(InputError, match="commitment"):
        solve_handover(DebtEconomy(), -1)
    with pytest.raises(InputError, match="spending must be one number"):
        solve_handover(DebtEconomy(spending=(0.1, 0.2), transition=[[0.5, 0.5]] * 2), 0)
