"""Welfare from household surveys: age profiles, survival, and the five terms."""
