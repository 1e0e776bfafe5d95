"""Fiscal policy with limited-time commitment, after Clymo and Lanteri (2020)."""

__all__: list[str] = []
