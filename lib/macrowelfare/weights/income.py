"""Markov chains that stand in for an AR(1) in log productivity."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from macrowelfare.weights.calibration import Economy

Array = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class IncomeChain:
    """Productivity levels with mean one, their quarterly transitions and stationary shares."""

    productivity: Array
    transition: Array
    shares: Array


def income_chain(economy: Economy) -> IncomeChain:
    """Discretise the economy's productivity process."""
    n = economy.income_states
    rho = economy.income_persistence**0.25
    sigma = np.sqrt(economy.income_variance / (1 + rho**2 + rho**4 + rho**6))
    spread = sigma / np.sqrt(1 - rho**2)
    if economy.income_method == "tauchen":
        x = np.linspace(-3 * spread, 3 * spread, n)
        edges = np.r_[-np.inf, (x[1:] + x[:-1]) / 2, np.inf]
        p = np.diff(ndtr((edges - rho * x[:, None]) / sigma))
    else:
        x = np.linspace(-1, 1, n) * spread * np.sqrt(n - 1)
        stay = (1 + rho) / 2
        p = np.ones((n, n))
        for i in range(n):
            row = np.ones(1)
            for k in range(n - 1):
                row = np.convolve(row, [1 - stay, stay] if k < i else [stay, 1 - stay])
            p[i] = row
    p[p <= 5e-5] = 0
    p[np.diag_indices(n)] += 1 - p.sum(axis=1)
    shares = np.linalg.solve(np.eye(n) - p.T + 1, np.ones(n))
    return IncomeChain(np.exp(x) / (shares @ np.exp(x)), p, shares)
