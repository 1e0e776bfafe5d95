"""Run a chapter over a grid of parameters, and gather its tables."""

from macrowelfare.sweep.running import Sweep, run_sweep

__all__ = ["Sweep", "run_sweep"]
