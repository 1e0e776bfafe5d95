"""An outside check: eleven numbers from QuantEcon's lecture on the Lucas–Stokey economy.

They are the regression values in the source of the Julia lecture "Optimal Taxation with
State-Contingent Debt" (September 2021).
"""

import numpy as np
import pandas as pd

from macrowelfare.commitment.lucas_stokey.economy import DebtEconomy
from macrowelfare.commitment.lucas_stokey.game import solve_debt_game
from macrowelfare.commitment.lucas_stokey.ramsey import solve_ramsey_plan

TOLERANCE = 1e-8

# For each example: the quantity's name, its column and date in a path, and the published value.
PUBLISHED = {
    "War at date 3": [
        ("Hours, date 0", "hours", 0, 1.026385289423105),
        ("Hours, later in peace", "hours", 1, 0.9945696863679917),
        ("Gross rate, date 0", "gross_rate", 0, 1.0361020796451619),
        ("Gross rate, date 1", "gross_rate", 1, 1.111111111111111),
        ("Gross rate, date 2", "gross_rate", 2, 1.052459380877434),
    ],
    "Assets of 1.475": [("Tax after date 0", "tax", 1, 0.0020700125847712414)],
    "Assets of 1.449": [("Gross rate, date 0", "gross_rate", 0, 1.113064964490116)],
    "Log utility, high spending": [
        ("Consumption", "consumption", 1, 0.38396935397869975),
        ("Hours", "hours", 1, 0.5839693539786998),
        ("Debt", "debt", 1, 0.3951985593686047),
        ("Tax", "tax", 1, 0.3631746680706347),
    ],
}


def lecture_examples() -> dict[str, tuple[DebtEconomy, list[int]]]:
    """The lecture's economies, each with a history of states that reaches its published values."""
    # States 0 to 2 count the dates; at date 3 comes peace for ever (3) or one date of war (4).
    countdown = np.eye(5)[[1, 2, 3, 3, 3]]
    countdown[2, 3:] = 0.5
    war = DebtEconomy(spending=[0.1] * 4 + [0.2], transition=countdown.tolist(), initial_debt=1)
    coin = DebtEconomy(
        sigma=1, leisure_weight=0.69, spending=(0.1, 0.2), transition=[[0.5] * 2] * 2
    )
    return {
        "War at date 3": (war, [0, 1, 2]),
        "Assets of 1.475": (DebtEconomy(initial_debt=-1.5 + 2.5 / 99), [0, 0]),
        "Assets of 1.449": (DebtEconomy(initial_debt=-1.5 + 5 / 99), [0]),
        "Log utility, high spending": (coin, [0, 1]),
    }


def compare_with_lecture() -> pd.DataFrame:
    """Each published value, beside ours from the Ramsey plan and from the game."""
    rows = []
    for example, (economy, history) in lecture_examples().items():
        plan = solve_ramsey_plan(economy).path(history=history)
        game = solve_debt_game(economy).path(history=history)
        for quantity, column, date, published in PUBLISHED[example]:
            rows.append((example, quantity, published, plan[column][date], game[column][date]))
    table = pd.DataFrame(rows, columns=["example", "quantity", "published", "plan", "game"])
    return table.set_index(["example", "quantity"])
