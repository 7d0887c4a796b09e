import pytest
from hypothesis import HealthCheck, settings
from support import CASES

import shuntopt

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.filter_too_much],
)
settings.load_profile("seeded")


def pytest_configure(config):
    # Compile the kernel once, before any worker process would compile its own.
    if not hasattr(config, "workerinput"):
        shuntopt.solve(CASES / "run/half-flight.toml")


@pytest.fixture
def cli(monkeypatch, capsys):
    """Runs the command line in this process; returns its exit code, output and errors."""
    from shuntopt.cli import main

    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["shuntopt", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run
