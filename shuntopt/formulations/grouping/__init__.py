"""`problem = "grouping"`: which traction motors should share a converter."""

from shuntopt.formulations.grouping.answer import SUMMARY_KEYS, solve
from shuntopt.formulations.grouping.problem import Problem

__all__ = ["SUMMARY_KEYS", "Problem", "solve"]
