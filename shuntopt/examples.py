"""The commented examples that `shuntopt new` copies."""

import shutil
from pathlib import Path

from shuntopt.errors import InputError, OutputError, suggestion

# The problem file comes first, then the tables that it names.
EXAMPLES = {
    "run": ("problems/fastest-run.toml", "problems/siding.csv"),
    "sizing": ("problems/minimum-power.toml", "problems/duty.csv", "problems/siding.csv"),
}


def _root() -> Path:
    """The examples are inside an installed package, and beside the package in a checkout."""
    package = Path(__file__).parent
    return package / "shipped" if (package / "shipped").is_dir() else package.parent


def copy_example(kind: str, folder: Path) -> list[Path]:
    """Copy an example's files into a folder. A file of the user's is never replaced."""
    if kind not in EXAMPLES:
        raise InputError(f'There is no example "{kind}". {suggestion(kind, EXAMPLES)}')
    sources = {folder / Path(name).name: _root() / name for name in EXAMPLES[kind]}
    try:
        taken = [
            f"{copy} exists already; name another folder."
            for copy, source in sources.items()
            if copy.exists() and copy.read_bytes() != source.read_bytes()
        ]
        if taken:
            raise InputError(*taken)
        folder.mkdir(parents=True, exist_ok=True)
        for copy, source in sources.items():
            shutil.copyfile(source, copy)
    except OSError as error:
        raise OutputError(f"The example cannot be copied to {folder}: {error.strerror}.") from None
    return list(sources)
