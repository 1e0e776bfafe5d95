"""Jones and Klenow (2016): welfare from consumption, leisure, inequality and length of life."""

from macrowelfare.beyond_gdp.inputs import Inputs, load_inputs
from macrowelfare.beyond_gdp.macro.growth import WelfareGrowth, welfare_growth
from macrowelfare.beyond_gdp.macro.levels import WelfareLevels, welfare_levels
from macrowelfare.beyond_gdp.macro.survey_years import macro_at_survey_years
from macrowelfare.beyond_gdp.preferences import Preferences

__all__ = [
    "Inputs",
    "Preferences",
    "WelfareGrowth",
    "WelfareLevels",
    "load_inputs",
    "macro_at_survey_years",
    "welfare_growth",
    "welfare_levels",
]
