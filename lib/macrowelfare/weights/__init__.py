"""The Welfare of Nations: which social weights make a country's taxes optimal?"""

from macrowelfare.weights.calibration import Economy, calibration
from macrowelfare.weights.exact import ExactWeights, solve_exact_weights
from macrowelfare.weights.income import IncomeChain, income_chain
from macrowelfare.weights.optimal_taxes import OptimalTaxes, search_taxes, solve_optimal_taxes
from macrowelfare.weights.politics import WelfareFunctions, welfare_functions
from macrowelfare.weights.social import SocialWeights, solve_weights
from macrowelfare.weights.steady_state import SteadyState, solve_steady_state
from macrowelfare.weights.study import CountryStudy, study_country
from macrowelfare.weights.tax_swap import TaxSwap, swap_taxes

__all__ = [
    "CountryStudy",
    "Economy",
    "ExactWeights",
    "IncomeChain",
    "OptimalTaxes",
    "SocialWeights",
    "SteadyState",
    "TaxSwap",
    "WelfareFunctions",
    "calibration",
    "income_chain",
    "search_taxes",
    "solve_exact_weights",
    "solve_optimal_taxes",
    "solve_steady_state",
    "solve_weights",
    "study_country",
    "swap_taxes",
    "welfare_functions",
]
