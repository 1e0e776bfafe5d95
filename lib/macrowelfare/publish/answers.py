"""The numbers that the landing page quotes, read from the chapters' default runs."""

from pathlib import Path


def headline_numbers(runs: Path) -> dict[str, str]:
    """Each number, rounded for reading, under the name of its slot in the page."""
    return {}
