"""Commitment against flexibility, when the value of the public good moves at random."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from macrowelfare.commitment.capital.economy import CapitalEconomy, Shock
from macrowelfare.commitment.capital.equilibrium import Equilibrium, solve_regime
from macrowelfare.commitment.capital.welfare import Checks, game_checks, loss_and_share
from macrowelfare.errors import ConvergenceError

SIZES = np.arange(10) / 10


@dataclass(frozen=True, eq=False)
class ShockComparison:
    """Four regimes under one shock, by name: FC, NC, LTC1 and LTC1-contingent."""

    economy: CapitalEconomy
    shock: Shock
    solutions: dict[str, Equilibrium]

    def table(self) -> pd.DataFrame:
        """Return each regime's long-run moments, and its welfare by mean utility.

        `loss_pct` is in per cent of consumption under full commitment, and `share_recovered`
        runs from no commitment (0) to full commitment (1).
        """
        table = pd.DataFrame([x.moments() for x in self.solutions.values()]).rename_axis("regime")
        table["loss_pct"], table["share_recovered"] = loss_and_share(table["mean_utility"])
        return table

    def responses(self, years: int = 30, lasting: int | None = None) -> pd.DataFrame:
        """Return each regime's `Equilibrium.response`, indexed by regime and year."""
        paths = {name: x.response(years, lasting) for name, x in self.solutions.items()}
        return pd.concat(paths, names=["regime"])

    def checks(self) -> Checks:
        """Return the largest errors over the regimes, beside their tolerance."""
        return game_checks(self.solutions.values())


def compare_under_shock(economy: CapitalEconomy, shock: Shock) -> ShockComparison:
    """Solve full and no commitment, and a year's commitment to a tax and to a contingent plan."""
    solved = (
        solve_regime(economy, "full", shock=shock),
        solve_regime(economy, 0, shock=shock),
        solve_regime(economy, 1, shock=shock),
        solve_regime(economy, 1, shock=shock, contingent=True),
    )
    return ShockComparison(economy, shock, {x.name: x for x in solved})


@dataclass(frozen=True, eq=False)
class BreakEven:
    """The shock size at which no commitment overtakes one year of commitment to a fixed tax.

    `gains` holds the long-run gain from that commitment, in per cent of consumption, at each size
    that was solved. `size` is None if the gain keeps its sign over all of them.
    """

    size: float | None
    gains: pd.Series


def break_even_shock(economy: CapitalEconomy, stay_probability: float = 0.5) -> BreakEven:
    """Find how large a shock must be before flexibility is worth more than a year's commitment.

    Sizes rise in tenths to 0.9, or as far as a smooth equilibrium is found, and stop soon after
    the ranking changes.
    """
    gains: dict[float, float] = {}

    @cache
    def gain(size: float) -> float:
        shock = Shock(size, stay_probability)
        flexible, committed = (solve_regime(economy, x, shock=shock).moments() for x in (0, 1))
        return float(100 * np.expm1(committed["mean_utility"] - flexible["mean_utility"]))

    crossing = None
    for before, size in zip([0.0, *SIZES], SIZES, strict=False):
        try:
            gains[size] = gain(size)
        except ConvergenceError:
            if not gains:
                raise
            break
        if crossing is not None:
            break
        if gains[before] > 0 >= gains[size]:
            crossing = float(brentq(gain, before, size, xtol=1e-7))
            gains[crossing] = 0.0
    series = pd.Series(gains, name="gain_pct").sort_index().rename_axis("shock_size")
    return BreakEven(crossing, series)
