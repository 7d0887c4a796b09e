"""`problem = "driving"`: the run that uses the least energy, or fuel, within a time."""

from shuntopt.formulations.driving.answer import SUMMARY_KEYS, solve
from shuntopt.formulations.driving.problem import Problem

__all__ = ["SUMMARY_KEYS", "Problem", "solve"]
