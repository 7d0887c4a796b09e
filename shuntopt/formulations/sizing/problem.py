"""The input of `sizing`."""

from typing import Literal

from pydantic import Field

from shuntopt.formulations.shared.moves import Moves
from shuntopt.formulations.shared.rolling_stock import MotionProblem
from shuntopt.inputs.train import CarType


class Problem(MotionProblem):
    """The least power at the wheel at which every move keeps its time."""

    criterion: Literal["run", "acceleration"] = Field(
        "run",
        description="What must keep the time: the fastest run, or twice the time to reach the "
        "limit, which ignores the distance.",
    )
    moves: Moves = Field(description="The duty.")
    train: CarType = CarType()
