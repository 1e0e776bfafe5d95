"""What the contracts of the three chapters on capital taxation share."""

from dataclasses import replace

from macrowelfare.commitment.capital.economy import RULES

ECONOMY_RULES = {
    name: replace(RULES[name], optional=True)
    for name in ("beta", "alpha", "delta", "public_good_weight")
}
UNSEEN = "The paper's exhibit was not available: its model is known, its contents are our choice."
