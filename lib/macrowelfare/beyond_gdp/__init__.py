"""Jones and Klenow (2016): welfare from consumption, leisure, inequality and length of life."""

from macrowelfare.beyond_gdp.preferences import Preferences

__all__ = [
    "Preferences",
]
