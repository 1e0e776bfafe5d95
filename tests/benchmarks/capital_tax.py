"""Capital taxation.

Each game is timed from a cold start, once compiled. A figure includes the game with no commitment,
from which the solver starts, the search for the steady state and the off-grid check. The baseline
is the same backward iteration in vectorised NumPy, which evaluates the whole basis at every Newton
step. It uses our final box and degree, and is given a head start: the converged policy as its first
guess. The authors' own code was not run; it is reported to need minutes from a converged guess.
"""

import numpy as np
from harness import Measurement, best_time

from macrowelfare.commitment import Equilibrium, Shock, capital_economy, solve_regime
from macrowelfare.commitment.capital.period import year
from macrowelfare.commitment.polynomials import Projection

BASELINE = "vectorised NumPy"


def plain_numpy(solved: Equilibrium) -> float:
    """Solve a game of fixed announcements again. Return the largest gap from our announcements."""
    problem, basis = solved.approximation.problem, solved.approximation.basis
    projection, beta = Projection(basis), solved.economy.beta
    nodes, last = projection.nodes, basis.box.dimension - 1
    ours = solved.approximation.decide(nodes)
    controls = ours.controls.copy()
    # Only log H starts from the answer: the value starts from its slope in capital alone.
    functions = projection.fit(ours.functions)
    functions[2:, :, 0] = 0.0

    def conditions(state: int, v: np.ndarray, z: np.ndarray) -> np.ndarray:
        now = year(problem.primitives, problem.weights[state], nodes[:, 0], nodes[:, 1], v, dv=1.0)
        ahead, odds = np.column_stack([now.next_k, nodes[:, 2:], z]), problem.transition[state]
        level, by_k, by_z = (
            np.tensordot(basis.matrix(ahead, axes), functions, 1) for axes in ((), (0,), (last,))
        )
        h = np.exp(level[..., 1])
        w_v = now.d_utility + beta * (by_k[..., 0] @ odds) * now.d_next_k
        e_v = now.d_log_consumption + (h * by_k[..., 1]) @ odds / (h @ odds) * now.d_next_k
        e_z = (h * by_z[..., 1]) @ odds / (h @ odds)
        euler = now.log_consumption + np.log(beta * h @ odds)
        optimality = beta * by_z[..., 0] @ odds - w_v / e_v * e_z
        value = now.utility + beta * level[..., 0] @ odds
        log_h = np.log(now.gross_return) - now.log_consumption
        return np.column_stack([euler, optimality, value, log_h])

    for iteration in range(1000):
        values = np.empty_like(ours.functions)
        for state in range(len(problem.weights)):
            v, z = controls[:, state].T
            at = conditions(state, v, z)
            nudged = conditions(state, v + 1e-7, z), conditions(state, v, z + 1e-7)
            slopes = np.stack([(x - at) / 1e-7 for x in nudged], axis=-1)
            free = 1 if iteration < last else 2
            step = np.linalg.solve(slopes[:, :free, :free], at[:, :free, None])
            controls[:, state, :free] -= step[..., 0]
            values[:, state] = at[:, 2:] - (slopes[:, 2:, :free] @ step)[..., 0]
        before, functions = functions, projection.fit(values)
        functions[0, :, 0] = 0.0
        if np.abs(functions - before).max() < 1e-9:
            return float(np.abs(controls - ours.controls)[..., 1].max())
    raise RuntimeError("The baseline did not converge.")


def run() -> list[Measurement]:
    """Time three and ten years of commitment, and each regime under a persistent shock."""
    economy, shock = capital_economy(), Shock(0.1, 0.95)

    def measure(task: str, target: str, **regime) -> Measurement:
        ours = best_time(lambda: solve_regime(economy, **regime), repeats=3)
        solved = solve_regime(economy, **regime)
        note = f"off-grid error {max(solved.euler_error, solved.bellman_error):.0e}"
        if not solved.regime.length or solved.regime.contingent:
            return Measurement(task, ours, target=target, note=note)
        gaps = []
        plain = best_time(lambda: gaps.append(plain_numpy(solved)), 1, warm_up=False)
        note += f"; log taxes within {gaps[0]:.0e} of the baseline's"
        return Measurement(task, ours, "s", plain, BASELINE, target, note)

    return [
        measure("Three years of commitment", "0.3 s", commitment=3),
        measure("Ten years of commitment", "2 s", commitment=10),
        measure("Shocks, one year of commitment", "1 s", commitment=1, shock=shock),
        measure("Shocks, contingent plan", "1 s", commitment=1, shock=shock, contingent=True),
        measure("Shocks, no commitment", "1 s", commitment=0, shock=shock),
        measure("Shocks, full commitment", "1 s", commitment="full", shock=shock),
    ]
