"""A track as a row of sections, each with one grade and one speed limit."""

from dataclasses import dataclass

import numpy as np

from shuntopt.physics.arrays import Floats


@dataclass(frozen=True, eq=False)
class Track:
    """Arrays with the sections along the last axis. A first axis gives each design its own."""

    length_m: Floats
    grade_permille: Floats
    speed_limit_kmh: Floats
    drag_permille: Floats  # curves and turnouts, which resist in both directions

    @classmethod
    def uniform(cls, length_m: float, grade_permille: float, speed_limit_kmh: float) -> "Track":
        """One straight section."""
        figures = (length_m, grade_permille, speed_limit_kmh, 0.0)
        return cls(*(np.asarray(figure, dtype=float)[..., np.newaxis] for figure in figures))

    def reversed(self) -> "Track":
        """The same track from its far end."""
        return Track(
            self.length_m[..., ::-1],
            0.0 - self.grade_permille[..., ::-1],
            self.speed_limit_kmh[..., ::-1],
            self.drag_permille[..., ::-1],
        )

    @property
    def total_m(self) -> float:
        total: float = self.length_m.sum(axis=-1)
        return total

    @property
    def top_limit_kmh(self) -> float:
        top: float = self.speed_limit_kmh.max(axis=-1)
        return top

    @property
    def equivalent_grade_permille(self) -> Floats:
        """The grade with curves and turnouts added."""
        return self.grade_permille + self.drag_permille

    @property
    def mean_grade_permille(self) -> float:
        """The equivalent grade, averaged over the length."""
        rise: float = (self.equivalent_grade_permille * self.length_m).sum(axis=-1)
        return rise / self.total_m

    @property
    def boundaries_m(self) -> Floats:
        """Where each section of a single track starts, and where the last one ends."""
        return np.concatenate(([0.0], np.cumsum(self.length_m)))

    @property
    def heights_m(self) -> Floats:
        """The height of each boundary above the start."""
        return np.concatenate(([0.0], np.cumsum(self.length_m * self.grade_permille / 1000)))
