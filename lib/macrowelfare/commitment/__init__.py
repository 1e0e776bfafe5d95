"""Fiscal policy with limited-time commitment, after Clymo and Lanteri (2020)."""

from macrowelfare.commitment.lucas_stokey.comparisons import debt_paths, handover_losses
from macrowelfare.commitment.lucas_stokey.economy import DebtEconomy, debt_limit
from macrowelfare.commitment.lucas_stokey.game import DebtGame, solve_debt_game
from macrowelfare.commitment.lucas_stokey.handover import Handover, solve_handover
from macrowelfare.commitment.lucas_stokey.ramsey import RamseyPlan, solve_ramsey_plan
from macrowelfare.commitment.shock_estimate import (
    ShockEstimate,
    compare_shock_estimates,
    estimate_shocks,
)

__all__ = [
    "DebtEconomy",
    "DebtGame",
    "Handover",
    "RamseyPlan",
    "ShockEstimate",
    "compare_shock_estimates",
    "debt_limit",
    "debt_paths",
    "estimate_shocks",
    "handover_losses",
    "solve_debt_game",
    "solve_handover",
    "solve_ramsey_plan",
]
