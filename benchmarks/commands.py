"""Whole commands, warm, beside a process that only imports NumPy, pandas and Numba."""

import subprocess
import sys
import tempfile
from pathlib import Path

from timing import best_s, machine

from shuntopt.examples import EXAMPLES, EXPLORATIONS

ROOT = Path(__file__).parents[1]


def process_s(*arguments: object, repeats: int) -> float:
    """In a new folder each time, so that no run resumes another."""

    def run() -> None:
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, *map(str, arguments)]
            subprocess.run(command, check=True, cwd=folder, stdout=subprocess.DEVNULL)

    return best_s(run, repeats)


def main() -> None:
    print(machine())
    baseline_s = process_s("-c", "import numpy, pandas, numba", repeats=9)
    print(f"{'imports':14} {baseline_s:6.2f} s")
    commands = {
        "--version": ("--version",),
        "half-flight": ("solve", ROOT / "tests/cases/run/half-flight.toml"),
    }
    for kind, (file, *_) in EXAMPLES.items():
        commands[kind] = ("explore" if kind in EXPLORATIONS else "solve", ROOT / file, "--out", ".")
    for name, command in commands.items():
        own_s = process_s("-m", "shuntopt", *command, repeats=2 if name in EXAMPLES else 9)
        print(f"{name:14} {own_s:6.2f} s, {own_s / baseline_s:4.1f} times the imports", flush=True)


if __name__ == "__main__":
    main()
