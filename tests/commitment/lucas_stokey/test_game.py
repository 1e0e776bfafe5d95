import itertools

import numpy as np
import pytest

from macrowelfare.commitment import DebtEconomy, solve_debt_game, solve_handover, solve_ramsey_plan
from macrowelfare.commitment.lucas_stokey import bellman, comparisons, ramsey
from macrowelfare.errors import ConvergenceError, InputError

# β, σ, γ, spending and debt.
BOX = np.array([(0.9, 0.97), (1, 3), (1, 3), (0.1, 0.25), (0.2, 0.8)])
DRAWS = np.random.default_rng(4).uniform(*BOX.T, size=(20, 5))


def assert_same_paths(game, plan, history=None):
    np.testing.assert_allclose(game.path(8, history), plan.path(8, history), rtol=0, atol=1e-6)
    assert game.value == pytest.approx(plan.value, abs=1e-8)


def utility_of_play(game, debt, taxes, dates=12):
    """Add up utility while governments follow `policy`, until the tax has long been constant."""
    economy, taxes = game.economy, list(taxes)
    for _ in range(dates):
        move = game.policy(debt, taxes[-game.commitment :]).iloc[0]
        debt = move["next_debt"]
        taxes.append(move["announced_tax"])
    household, g = economy.household, economy.spending
    flows = household.utility(household.consumption(np.array(taxes), g), g)
    flows[-1] /= 1 - economy.beta
    return flows @ economy.beta ** np.arange(len(flows))


@pytest.mark.parametrize(
    ("maturity", "commitment"), [(1, 1), (1, 2), (2, 2), (2, 4), (3, 3), (3, 10), (10, 10)]
)
def test_game_matches_plan_and_passes_its_checks(maturity, commitment):
    economy = DebtEconomy(maturity=maturity)
    game, plan = solve_debt_game(economy, commitment), solve_ramsey_plan(economy)
    assert game.regime == f"LTC{commitment}"
    assert_same_paths(game, plan)
    for name, (error, tolerance) in comparisons.equivalence_checks(game, plan).items():
        assert error <= tolerance, name


def test_checks_notice_a_plan_of_another_economy():
    game = solve_debt_game(DebtEconomy())
    other = solve_ramsey_plan(DebtEconomy(initial_debt=0.5001))
    error, tolerance = comparisons.equivalence_checks(game, other)["Taxes, game against plan"]
    assert error > tolerance


def test_game_is_solved_without_the_plan_from_a_rule_that_is_wrong(monkeypatch):
    monkeypatch.delattr(ramsey, "Planner")
    continuation = solve_debt_game(DebtEconomy(maturity=2)).continuation
    points, states = continuation.bases[0].box.sample(20), np.zeros(20, dtype=int)
    opening = bellman.opening_rule(continuation.economy, continuation.bases, points, states)
    best = continuation.best_choice(points, states)
    assert abs(opening.consumption - best.consumption).max() > 0.005
    assert continuation.rounds >= 3


@pytest.mark.parametrize("taxes", [[0.25], [0.1, 0.22], [0.22, 0.15, 0.18]])
def test_simulated_utility_equals_the_value_off_the_equilibrium_path(taxes):
    game = solve_debt_game(DebtEconomy(maturity=len(taxes)))
    value = game.policy(0.65, taxes)["value"][0]
    assert utility_of_play(game, 0.65, taxes) == pytest.approx(value, abs=1e-9)


@pytest.mark.parametrize("maturity", [1, 2, 3])
def test_one_shot_deviations_lose(maturity):
    economy = DebtEconomy(maturity=maturity)
    game, household, beta, g = solve_debt_game(economy), economy.household, 0.9, 0.15
    path = game.path(maturity + 2)
    debt, taxes = path["debt"][1], path["tax"].to_numpy()[1:]

    def value(change):
        changed = np.append(taxes[:-1], taxes[-1] + change)
        c = household.consumption(changed, g)
        owed = beta ** (maturity - 1) * household.price(c[-2]) * debt - household.surplus(c[0], g)
        issued = owed / (beta**maturity * household.price(c[-1]))
        return household.utility(c[0], g) + beta * utility_of_play(game, issued, changed[1:])

    losses = [value(0) - value(change) for change in (-0.01, 0.01)]
    assert min(losses) > 1e-6
    assert comparisons.deviations(game).tolist() == pytest.approx(losses, abs=1e-10)


@pytest.mark.parametrize("maturity", [1, 2, 3])
def test_cold_starts_at_every_corner_of_the_wide_box(maturity):
    for corner in itertools.product(*BOX):
        economy = DebtEconomy(*corner, maturity)
        assert_same_paths(solve_debt_game(economy), solve_ramsey_plan(economy))


@pytest.mark.parametrize("draw", range(len(DRAWS)))
def test_cold_starts_inside_the_wide_box(draw):
    for maturity in 1, 2, 3:
        economy = DebtEconomy(*DRAWS[draw], maturity)
        handover = solve_handover(economy, draw % maturity)
        assert_same_paths(solve_debt_game(economy, maturity + draw % 2), handover.plan)
        assert handover.loss > 0


@pytest.mark.parametrize("draw", range(len(DRAWS)))
def test_cold_starts_with_markov_spending(draw):
    random = np.random.default_rng(draw)
    states = 2 + draw % 3
    economy = DebtEconomy(*DRAWS[draw]).replace(
        spending=random.uniform(*BOX[3], states),
        transition=random.dirichlet(np.ones(states), states),
        initial_state=draw % states,
        leisure_weight=0.69 if draw % 2 else None,
    )
    history = [economy.initial_state, *random.integers(states, size=8)]
    assert_same_paths(solve_debt_game(economy), solve_ramsey_plan(economy), history)


@pytest.mark.parametrize("debt", [-2.0, 3.0, 20.0])
def test_the_box_follows_the_first_government(debt):
    economy = DebtEconomy(initial_debt=debt, maturity=2)
    assert_same_paths(solve_debt_game(economy), solve_ramsey_plan(economy))


@pytest.mark.parametrize(("setting", "value"), [("MOST_ROUNDS", 2), ("DEGREE", 3)])
def test_an_inaccurate_solution_raises(monkeypatch, setting, value):
    monkeypatch.setattr(bellman, setting, value)
    with pytest.raises(ConvergenceError, match="did not converge"):
        solve_debt_game(DebtEconomy())


def test_requests_outside_the_game_are_refused():
    with pytest.raises(InputError, match=r"at least maturity.*solve_handover"):
        solve_debt_game(DebtEconomy(maturity=2), 1)
    with pytest.raises(InputError, match="commitment must be 1 with Markov"):
        solve_debt_game(DebtEconomy(spending=(0.1, 0.2), transition=[[0.5, 0.5]] * 2), 2)
    game = solve_debt_game(DebtEconomy())
    with pytest.raises(InputError, match="debt must be from"):
        game.policy(5.0, [0.2])
    with pytest.raises(InputError, match="one rate for each"):
        game.policy(0.5, [0.2, 0.2])
    with pytest.raises(InputError, match=r"taxes.*write 0\.2"):
        game.policy(0.5, [20])
