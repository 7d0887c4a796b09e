"""`problem = "loading"`: the quickest schedule for one unit train at a grain elevator."""

from shuntopt.formulations.loading.answer import solve
from shuntopt.formulations.loading.problem import Problem

__all__ = ["Problem", "solve"]
