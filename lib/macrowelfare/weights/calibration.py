"""An economy's parameters, the rules they obey and the files they come from."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from macrowelfare.errors import InputError, suggest
from macrowelfare.paths import DATA
from macrowelfare.rules import Choice, Integer, Number, Text, check_all
from macrowelfare.tables import read_toml

COUNTRIES = ("france", "us")

_TAXES = ("capital_tax", "consumption_tax", "labour_tax_level", "progressivity")
# What each variant takes from the other country.
_BORROWED = {
    "baseline": (),
    "beta": ("capital_to_gdp",),
    "beta_taxes": ("capital_to_gdp", *_TAXES),
    "beta_inc_taxes": ("capital_to_gdp", *_TAXES, "income_persistence", "income_variance"),
}
VARIANTS = tuple(_BORROWED)

RULES: dict[str, Any] = {
    "gamma": Number(0.1, 10),
    "frisch": Number(0.01, 10),
    "capital_tax": Number(-1, 1),
    "consumption_tax": Number(-0.5, 1),
    "labour_tax_level": Number(0, 5, closed="right"),
    "progressivity": Number(-0.5, 1, closed="left"),
    "capital_to_gdp": Number(0.1, 20),
    "income_persistence": Number(0, 1, closed="left"),
    "income_variance": Number(0, 1, closed="right"),
    "income_states": Integer(2, 100),
    "income_method": Choice(("tauchen", "rouwenhorst")),
    "asset_points": Integer(20, 100_000),
    "asset_max": Number(1, 1e7),
    "capital_share": Number(0, 1, closed="neither"),
    "depreciation": Number(0, 1, closed="left"),
    "hours_scale": Number(0, 1e3, closed="right"),
    "utility_constant": Number(-1e3, 1e3),
    "name": Text(),
    "currency": Text(),
    "hourly_wage": Number(0, 1e12, closed="right"),
    "gdp_per_head": Number(0, 1e15, closed="right"),
    "mean_income": Number(0, 1e15, closed="right"),
}


@dataclass(frozen=True, kw_only=True)
class Economy:
    """A quarterly economy."""

    name: str
    capital_tax: float
    consumption_tax: float
    labour_tax_level: float
    progressivity: float
    capital_to_gdp: float
    income_persistence: float
    income_variance: float
    hours_scale: float
    currency: str
    hourly_wage: float
    gdp_per_head: float
    mean_income: float
    gamma: float = 1.8
    frisch: float = 0.5
    capital_share: float = 0.36
    depreciation: float = 0.025
    utility_constant: float = 1.0
    income_states: int = 10
    income_method: str = "tauchen"
    asset_points: int = 100
    asset_max: float = 1000.0
    turnout_file: Path | None = None
    other_country: str = "us"
    variant: str = "baseline"
    fixed_chi: float | None = None

    def __post_init__(self) -> None:
        for name, rule in RULES.items():
            object.__setattr__(self, name, rule.check(name, getattr(self, name)))

    @property
    def pretax_interest(self) -> float:
        """The quarterly marginal product of capital, net of depreciation."""
        return self.capital_share / (4 * self.capital_to_gdp) - self.depreciation

    @property
    def beta(self) -> float:
        """The quarterly discount factor, by the modified golden rule."""
        return 1 / (1 + self.pretax_interest)

    @property
    def capital_per_worker(self) -> float:
        """Capital per unit of effective labour."""
        return float((4 * self.capital_to_gdp) ** (1 / (1 - self.capital_share)))

    @property
    def pretax_wage(self) -> float:
        """The marginal product of effective labour."""
        return float((1 - self.capital_share) * self.capital_per_worker**self.capital_share)

    @property
    def gross_return(self) -> float:
        """R: one plus the quarterly interest rate after tax."""
        return 1 + (1 - self.capital_tax) * self.pretax_interest

    @property
    def wage(self) -> float:
        """w: the wage after labour and consumption taxes."""
        after_labour_tax = self.labour_tax_level * self.pretax_wage ** (1 - self.progressivity)
        return float(after_labour_tax / (1 + self.consumption_tax))

    @property
    def chi(self) -> float:
        """χ, which scales down the disutility of work."""
        if self.fixed_chi is not None:
            return self.fixed_chi
        return float(self.hours_scale ** (-1 / self.frisch) / self.wage)

    def replace(self, **changes: Any) -> Economy:
        """Return a recalibrated copy: χ moves with the wage, unless it has been fixed."""
        return replace(self, **changes)

    def with_taxes(self, **taxes: float) -> Economy:
        """Return the same households under other taxes: χ stays where it is."""
        return replace(self, fixed_chi=self.chi, **check_all({n: RULES[n] for n in taxes}, taxes))


def calibration(country: str | Path, variant: str = "baseline", **overrides: Any) -> Economy:
    """Load a calibration."""
    path = DATA / "calibrations" / f"{country}.toml" if country in COUNTRIES else Path(country)
    if not path.is_file():
        raise InputError(f"No calibration {country}.{suggest(str(country), COUNTRIES)}")
    values = read_toml(path)
    values["turnout_file"] = path.parent / values["turnout_file"]
    if variant != "baseline":
        other = calibration(values["other_country"])
        values |= {name: getattr(other, name) for name in _BORROWED[variant]}
    values |= {name: value for name, value in overrides.items() if value is not None}
    return Economy(variant=variant, **values)
