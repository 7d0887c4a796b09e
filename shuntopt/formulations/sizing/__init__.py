"""`problem = "sizing"`: the least power at which every move of a duty keeps its time."""

from shuntopt.formulations.sizing.answer import SUMMARY_KEYS, solve
from shuntopt.formulations.sizing.batch import BATCH_KEYS, solve_batch
from shuntopt.formulations.sizing.problem import Problem

__all__ = ["BATCH_KEYS", "SUMMARY_KEYS", "Problem", "solve", "solve_batch"]
