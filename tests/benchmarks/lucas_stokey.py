"""The debt game.

It is solved from a cold start at the default calibration, with commitment equal to maturity. Our
time covers everything: choosing the box, policy iteration, the first government's problem and the
off-grid checks. The baseline is value iteration with the same polynomials and the same Newton step,
run to the same tolerance. It is handed the final box, and has only the Bellman equation to solve.
"""

from functools import partial

import numpy as np
from harness import Measurement, best_time

from macrowelfare.commitment import DebtEconomy, solve_debt_game, solve_ramsey_plan
from macrowelfare.commitment.lucas_stokey.bellman import Continuation, opening_rule
from macrowelfare.commitment.polynomials import Projection

CASES = {
    "maturity 1": DebtEconomy(),
    "maturity 2": DebtEconomy(maturity=2),
    "maturity 3": DebtEconomy(maturity=3),
    "Markov spending": DebtEconomy(spending=(0.1, 0.2), transition=[[0.8, 0.2], [0.2, 0.8]]),
}


def value_iteration(solved):
    """Take one backward step at a time, after a few under the opening rule to give W a shape."""
    economy, bases = solved.economy, solved.bases
    fits = [Projection(basis) for basis in bases]
    points = np.vstack([fit.nodes for fit in fits])
    states = np.arange(len(bases)).repeat(len(fits[0].nodes))
    choice = opening_rule(economy, bases, points, states)
    guess = Continuation(economy, bases, np.zeros_like(solved.coefficients))
    for step in range(2000):
        last = choice
        if step >= 30:
            choice = guess.best_choice(points, states, last)
            if np.abs(choice.consumption / last.consumption - 1).max() < 1e-9:
                best = solved.best_choice(points, states)
                np.testing.assert_allclose(choice.consumption, best.consumption, atol=1e-6)
                return
        worth = guess.worth(points, states, choice)
        fitted = [fit.fit(worth[states == state]) for state, fit in enumerate(fits)]
        guess = Continuation(economy, bases, np.array(fitted))
    raise RuntimeError("Value iteration did not converge.")


def run() -> list[Measurement]:
    rows = []
    for name, economy in CASES.items():
        game = solve_debt_game(economy)
        gap = (game.path() - solve_ramsey_plan(economy).path())["tax"].abs().max()
        rows.append(
            Measurement(
                f"Debt game, {name}",
                best_time(partial(solve_debt_game, economy)),
                baseline=best_time(partial(value_iteration, game.continuation), repeats=3),
                baseline_name="value iteration",
                note=f"Taxes within {gap:.0e} of the Ramsey plan's.",
            )
        )
    return rows
