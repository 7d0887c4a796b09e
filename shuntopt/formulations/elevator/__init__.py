"""`problem = "elevator"`: what to build and whom to employ, at the least yearly cost."""

from shuntopt.formulations.elevator.answer import SUMMARY_KEYS, solve
from shuntopt.formulations.elevator.problem import Problem

__all__ = ["SUMMARY_KEYS", "Problem", "solve"]
