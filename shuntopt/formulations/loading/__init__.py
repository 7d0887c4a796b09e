"""`problem = "loading"`: the quickest schedule for one unit train at a grain elevator."""

from shuntopt.formulations.loading.answer import SUMMARY_KEYS, solve
from shuntopt.formulations.loading.problem import Problem

__all__ = ["SUMMARY_KEYS", "Problem", "solve"]
