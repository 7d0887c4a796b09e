"""Whole commands, warm, beside a process that only imports NumPy, pandas and Numba."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from timing import best_s, machine

from shuntopt.examples import EXAMPLES, EXPLORATIONS

ROOT = Path(__file__).parents[1]


def process_s(*arguments: object) -> float:
    """In a new folder, so that no run resumes another."""
    command = [sys.executable, *map(str, arguments)]
    with tempfile.TemporaryDirectory() as folder:
        run = partial(subprocess.run, command, check=True, cwd=folder, stdout=subprocess.DEVNULL)
        return best_s(run, 1)


def main() -> None:
    print(machine())
    commands = {
        "--version": ("--version",),
        "half-flight": ("solve", ROOT / "tests/cases/run/half-flight.toml"),
    }
    for kind, (file, *_) in EXAMPLES.items():
        commands[kind] = ("explore" if kind in EXPLORATIONS else "solve", ROOT / file, "--out", ".")
    for name, command in commands.items():
        # In turns, so that both meet the same state of the machine.
        pairs = [
            (process_s("-m", "shuntopt", *command), process_s("-c", "import numpy, pandas, numba"))
            for _ in range(3 if name in EXAMPLES else 15)
        ]
        own_s, baseline_s = map(min, zip(*pairs, strict=True))
        print(f"{name:14} {own_s:6.2f} s, {own_s / baseline_s:4.1f} times {baseline_s:.2f} s")


if __name__ == "__main__":
    main()
