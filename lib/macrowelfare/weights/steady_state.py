"""The stationary equilibrium at given taxes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import spsolve

from macrowelfare.errors import ConvergenceError, SolutionError
from macrowelfare.jit import kernel
from macrowelfare.weights.calibration import Economy
from macrowelfare.weights.income import Array, IncomeChain, income_chain


@dataclass(frozen=True, eq=False)
class Lottery:
    """Savings as a draw between grid points ``lower`` and ``lower + 1``."""

    lower: NDArray[np.int64]
    lower_probability: Array

    def matrix(self) -> sparse.csr_array:
        """Return the lottery as a matrix [from, to] on flattened [income state, asset] arrays."""
        states, points = self.lower.shape
        to = (self.lower + points * np.arange(states)[:, None]).ravel()
        p = self.lower_probability.ravel()
        return sparse.csr_array(
            (np.c_[p, 1 - p].ravel(), np.c_[to, to + 1].ravel(), 2 * np.arange(p.size + 1)),
            shape=(p.size, p.size),
        )


@dataclass(frozen=True)
class Aggregates:
    """Quarterly totals per head."""

    assets: float
    consumption: float
    labour: float
    capital: float
    output: float
    spending: float
    debt: float
    revenue: float


@dataclass(frozen=True, eq=False)
class SteadyState:
    """A stationary equilibrium."""

    economy: Economy
    grid: Array
    chain: IncomeChain
    consumption: Array
    savings: Array
    hours: Array
    distribution: Array
    lottery: Lottery
    aggregates: Aggregates
    residuals: dict[str, float]

    @property
    def constrained_share(self) -> float:
        """The mass on the first grid point."""
        return float(self.distribution[:, 0].sum())

    @property
    def spending_to_gdp(self) -> float:
        """Public spending over output."""
        return self.aggregates.spending / self.aggregates.output

    @property
    def labour_income(self) -> Array:
        """Earnings after tax."""
        earnings = self.chain.productivity[:, None] * self.hours
        return self.economy.wage * earnings ** (1 - self.economy.progressivity)

    def expect(self, values: Array) -> Array:
        """Return each household's expectation of next quarter's ``values``."""
        return (self.lottery.matrix() @ (self.chain.transition @ values).ravel()).reshape(
            values.shape
        )


@kernel
def _iterate(c, a, p, scale, eta, gamma, beta, r):  # type: ignore[no-untyped-def]
    m, n = c.shape
    s = np.zeros((m, n))
    e = np.zeros(n)
    for _ in range(100000):
        mu = c**-gamma
        gap = 0.0
        for y in range(m):
            for j in range(n):
                t = 0.0
                for z in range(m):
                    t += p[y, z] * mu[z, j]
                x = (beta * r * t) ** (-1 / gamma)
                e[j] = (x + a[j] - scale[y] * x**-eta) / r
            j = 0
            for i in range(n):
                while j < n - 2 and e[j + 1] < a[i]:
                    j += 1
                s[y, i] = max(0.0, a[j] + (a[j + 1] - a[j]) * (a[i] - e[j]) / (e[j + 1] - e[j]))
                x = c[y, i]
                for _k in range(50):
                    z1 = scale[y] * x**-eta
                    d = (x + s[y, i] - r * a[i] - z1) / (1 + eta * z1 / x)
                    x = max(x - d, x / 2)
                    if abs(d) < 1e-9:
                        break
                gap = max(gap, abs(x - c[y, i]))
                c[y, i] = x
        if gap < 1e-12:
            break
    return s, gap


def solve_steady_state(economy: Economy, start: SteadyState | None = None) -> SteadyState:
    """Solve for households' policies and their stationary distribution."""
    e, chain = economy, income_chain(economy)
    x = np.linspace(0, 1, e.asset_points)
    a = (1e-9 + (e.asset_max - 1e-9) * x**4) / (1 + e.consumption_tax)
    y, tau, r = chain.productivity, e.progressivity, e.gross_return
    power = 1 / (1 / e.frisch + tau)
    base = ((1 - tau) * e.chi * e.wage * y ** (1 - tau)) ** power
    scale, eta = e.wage * (y * base) ** (1 - tau), e.gamma * power * (1 - tau)
    c = scale[:, None] ** (1 / (1 + eta)) + 0.02 * a
    if start is not None and start.consumption.shape == c.shape:
        c = start.consumption.copy()
    s, gap = _iterate(c, a, chain.transition, scale, eta, e.gamma, e.beta, r)
    if not gap < 1e-10:
        raise ConvergenceError("The household problem did not converge.")
    hours = base[:, None] * c ** (-e.gamma * power)
    lower = np.clip(np.searchsorted(a, s) - 1, 0, a.size - 2)
    lottery = Lottery(lower, np.clip((a[lower + 1] - s) / np.diff(a)[lower], 0, 1))
    t = lottery.matrix() @ sparse.kron(chain.transition, sparse.eye_array(a.size))
    system = sparse.csc_array(sparse.eye_array(c.size) - t.T)
    d = np.r_[1, spsolve(system[1:, 1:], -system[1:, [0]].toarray().ravel())]
    d = (d / d.sum()).reshape(c.shape)
    if d[:, 0].sum() > 0.99:
        raise SolutionError("Everyone is constrained.")
    assets, cons, labour = (float((d * v).sum()) for v in (s, c, y[:, None] * hours))
    k = e.capital_per_worker * labour
    out = k / (4 * e.capital_to_gdp)
    g, b = out - e.depreciation * k - cons, (1 + e.consumption_tax) * assets - k
    totals = Aggregates(assets, cons, labour, k, out, g, b, g + e.pretax_interest * b)
    return SteadyState(e, a, chain, c, s, hours, d, lottery, totals, {"policy": gap})
