"""The Welfare of Nations: which social weights make a country's taxes optimal?"""

from macrowelfare.weights.calibration import Economy, calibration
from macrowelfare.weights.steady_state import SteadyState, solve_steady_state

__all__ = [
    "Economy",
    "SteadyState",
    "calibration",
    "solve_steady_state",
]
