"""The changes of assumption under which Jones and Klenow repeat their calculation."""

from dataclasses import dataclass
from typing import Any

from macrowelfare.beyond_gdp.preferences import FRENCH_THETA


@dataclass(frozen=True)
class Case:
    """A robustness case: its name in tables, and the fields of `LifeCycle` that it sets."""

    label: str
    changes: dict[str, Any]


def _non_separable(gamma: float, floor: float, theta: float) -> Case:
    # The authors give θ for a Frisch elasticity of one only.
    return Case(
        f"Non-separable, γ = {gamma:g}",
        {"gamma": gamma, "consumption_floor": floor, "frisch": 1.0, "theta": theta},
    )


CASES = {
    "baseline": Case("Baseline", {}),
    "no_discount_no_growth": Case("No discounting or growth", {"beta": 1.0, "growth": 0.0}),
    "heavier_discounting": Case("Discount factor 0.96", {"beta": 0.96}),
    "start_age_2": Case("From age 2", {"start_age": 2}),
    "start_age_25": Case("From age 25", {"start_age": 25}),
    "start_age_40": Case("From age 40", {"start_age": 40}),
    "french_theta": Case("θ from French hours", {"frisch": 1.0, "theta": FRENCH_THETA}),
    "compensating": Case("Compensating variation", {"variation": "compensating"}),
    "value_of_life_5m": Case("Value of life $5 million", {"value_of_life": 5e6}),
    "value_of_life_7m": Case("Value of life $7 million", {"value_of_life": 7e6}),
    "frisch_0_5": Case("Frisch elasticity 0.5", {"frisch": 0.5, "theta": 41.189349}),
    "frisch_2": Case("Frisch elasticity 2", {"frisch": 2.0, "theta": 8.3135909}),
    "kids_adult_leisure": Case("Children have adults' leisure", {"children_leisure": "adult"}),
    "kids_halfway": Case("Children's leisure halfway", {"children_leisure": "halfway"}),
    "square_root_scale": Case("Square-root household scale", {"household_scale": 0.5}),
    "crra_1": Case("Non-separable, γ = 1", {"gamma": 1.0}),
    "crra_1_5": _non_separable(1.5, 0.05, 12.268913),
    "crra_2": _non_separable(2.0, 0.20, 9.0893532),
}
