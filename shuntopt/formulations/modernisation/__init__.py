"""`problem = "modernisation"`: which locomotives of a fleet to rebuild, how, and in which year."""

from shuntopt.formulations.modernisation.answer import SUMMARY_KEYS, solve
from shuntopt.formulations.modernisation.problem import Problem

__all__ = ["SUMMARY_KEYS", "Problem", "solve"]
