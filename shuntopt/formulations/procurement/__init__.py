"""`problem = "procurement"`: the tender specification, and the candidate that costs the least."""

from shuntopt.formulations.procurement.answer import SUMMARY_KEYS, solve
from shuntopt.formulations.procurement.problem import Problem

__all__ = ["SUMMARY_KEYS", "Problem", "solve"]
