"""`problem = "grouping"`: which traction motors should share a converter."""

from shuntopt.formulations.grouping.answer import solve
from shuntopt.formulations.grouping.problem import Problem

__all__ = ["Problem", "solve"]
