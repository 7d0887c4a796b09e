"""`problem = "sizing"`: the least power at which every move of a duty keeps its time."""

from shuntopt.formulations.sizing.answer import solve
from shuntopt.formulations.sizing.problem import Problem

__all__ = ["Problem", "solve"]
