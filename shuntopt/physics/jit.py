"""How the kernel is compiled."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar, cast

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., object])

# The kernel allocates nothing, so it can do without reference counts. Inlining makes it
# about 1.6 times quicker.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "forceinline": True}


def jitable(function: Function) -> Function:
    """Leave a function plain Python, and compile it wherever the kernel calls it."""
    return cast(Function, register_jitable(**_OPTIONS)(function))


class _Cache(FunctionCache):  # type: ignore[misc]
    """What `cache=True` sets up, but quicker to load, and a full disk costs only the cache."""

    def load_overload(self, signature: object, context: object) -> object:
        # Numba would first import its whole compiler, which takes as long as the rest of a solve.
        with suppress(AttributeError, OSError):
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        return super().load_overload(signature, context)

    def save_overload(self, signature: object, compiled: object) -> None:
        try:
            super().save_overload(signature, compiled)
        except OSError:
            with suppress(OSError):
                self.flush()  # or the index would point at an older kernel's file


def entry_point(function: Function) -> Function:
    """Compile a function on first use, cache it on disk, and let threads run it side by side."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    # Numba tries the package's folder, then the user's cache folder, and then gives up.
    with suppress(RuntimeError):
        compiled._cache = _Cache(function)
    return cast(Function, compiled)


@contextmanager
def before_compiling(announce: Callable[[], None]) -> Iterator[None]:
    """Calls `announce` once if the kernel has to be compiled inside the block."""

    class Listener(event.Listener):  # type: ignore[misc]
        announced = False

        def on_start(self, _event: object) -> None:
            if not self.announced:
                self.announced = True
                announce()

        def on_end(self, _event: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


def source_digest() -> str:
    """A fingerprint of every file that is compiled into the kernel."""
    physics = Path(__file__).parent
    sources = [physics / f"{name}.py" for name in ("forces", "fuel", "jit", "units")]
    sources += sorted(physics.glob("kernel/*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]
