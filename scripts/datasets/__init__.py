"""Recipes that turn pinned packages into the tables under data/."""
