"""The household's side of the debt economy, written in terms of consumption alone.

Hours are consumption plus public spending, and the tax is whatever makes the household choose
them. Derivatives are therefore total: hours move one for one with consumption. The formulas take
arrays, and complex numbers too, so that they can be differentiated by a complex step.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

Values = Any  # a number or an array, real or complex

LEAST_CONSUMPTION = 1e-11
MOST_CONSUMPTION = 1e4


@dataclass(frozen=True)
class Household:
    """Isoelastic utility of consumption, less a cost of work.

    The cost is n^(1+γ)/(1+γ), or −ψ log(1−n) if the leisure weight ψ is given.
    """

    sigma: float
    gamma: float
    leisure_weight: float | None = None

    def utility(self, c: Values, g: Values) -> Values:
        """Period utility U."""
        bend = 1 - self.sigma
        enjoyment = np.expm1(bend * np.log(c)) / bend if bend else np.log(c)
        if self.leisure_weight is not None:
            return enjoyment + self.leisure_weight * np.log(1 - c - g)
        return enjoyment - (c + g) ** (1 + self.gamma) / (1 + self.gamma)

    def price(self, c: Values) -> Values:
        """The marginal utility of consumption q, which prices goods of different dates."""
        return c**-self.sigma

    def tax(self, c: Values, g: Values) -> Values:
        """The labour tax under which the household consumes `c`."""
        return 1 - self._marginal_cost(c + g)[0] / self.price(c)

    def surplus(self, c: Values, g: Values) -> Values:
        """The primary surplus S, valued at marginal utility."""
        return self.price(c) * c - (c + g) * self._marginal_cost(c + g)[0]

    def slopes(self, c: Values, g: Values) -> tuple[Values, Values]:
        """The first derivatives of U and S."""
        q, (cost, rise, _) = self.price(c), self._marginal_cost(c + g)
        return q - cost, (1 - self.sigma) * q - cost - (c + g) * rise

    def curvatures(self, c: Values, g: Values) -> tuple[Values, Values]:
        """The second derivatives of U and S."""
        fall, (_, rise, bend) = -self.sigma * self.price(c) / c, self._marginal_cost(c + g)
        return fall - rise, (1 - self.sigma) * fall - 2 * rise - (c + g) * bend

    def planner_condition(self, c: Values, g: Values, weight: Values, due: Values = 0.0) -> Values:
        """The slope of (1−w) U + w (S − q × due), in goods: zero where a planner sets the tax.

        The weight w on revenue is Φ/(1+Φ) for a budget multiplier Φ. Unlike Φ, it is bounded.
        """
        utility, surplus = self.slopes(c, g)
        blend = (1 - weight) * utility + weight * surplus
        return blend / self.price(c) + weight * self.sigma * due / c

    def planner_weight(self, c: Values, g: Values, due: Values) -> Values:
        """The weight on revenue at which `planner_condition` holds."""
        rise = (c + g) * self._marginal_cost(c + g)[1] / self.price(c)
        return self.tax(c, g) / (self.sigma * (1 - due / c) + rise)

    def planned_consumption(self, g: Values, weight: Values, due: Values = 0.0) -> Values:
        """Solve `planner_condition`, which has one root if `weight` and `due` agree in sign."""
        return self._consumption_where(lambda c: self.planner_condition(c, g, weight, due), g)

    def consumption(self, tax: Values, g: Values) -> Values:
        """Consumption under a labour tax."""
        return self._consumption_where(lambda c: self.tax(c, g) - tax, g)

    @property
    def heaviest_weight(self) -> float:
        """The planner's weight on revenue at which the surplus is as large as it can be."""
        return min(1.0, 1 / self.sigma)

    def most_consumption(self, g: Values) -> Values:
        """An upper bound for searches: with leisure in utility, hours stay below one."""
        return MOST_CONSUMPTION if self.leisure_weight is None else (1 - g) * (1 - 1e-12)

    def _consumption_where(self, condition: Callable[[Values], Values], g: Values) -> Values:
        most = np.log(self.most_consumption(g))
        return np.exp(bisect(lambda x: condition(np.exp(x)), np.log(LEAST_CONSUMPTION), most))

    def _marginal_cost(self, n: Values) -> tuple[Values, Values, Values]:
        """The marginal cost of work, and its first two derivatives."""
        if self.leisure_weight is not None:
            cost = self.leisure_weight / (1 - n)
            return cost, cost / (1 - n), 2 * cost / (1 - n) ** 2
        cost = n**self.gamma
        return cost, self.gamma * cost / n, self.gamma * (self.gamma - 1) * cost / n**2


def bisect(function: Callable[[Values], Values], low: Values, high: Values) -> Values:
    """Find, element by element and to rounding error, where a function turns from + to −.

    If it keeps its sign, the answer is the end of the interval that is nearer to the root.
    """
    width = high - low
    for _ in range(58):
        width = width / 2
        low = low + width * (function(low + width) > 0)
    return low
