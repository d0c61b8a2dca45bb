"""How kernels are compiled and cached.

Kernels allocate nothing and run without reference counting, which would cost more than their work.
Python owns every array. Only entry points are cached, as each holds the code of all that it calls.
"""

import hashlib
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding
import numba
import numpy as np
import platformdirs
from numpy.typing import NDArray

from sitlsp.folders import try_writing
from sitlsp.search.compilers import PartCompiler, WholeCompiler

Function = TypeVar("Function", bound=Callable[..., Any])
Record = Any  # one row of a structured array; kernels read its fields as attributes
Records = NDArray[Any]
Floats = NDArray[np.float64]
Ints = NDArray[np.int32]

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def record_type(floats: str = "", ints: str = "", flags: str = "", more: tuple[Any, ...] = ()) -> np.dtype:
    """A structured type from its field names, which are separated by spaces."""
    kinds = ((floats, "f8"), (ints, "i4"), (flags, "?"))
    return np.dtype([*more, *((name, kind) for names, kind in kinds for name in names.split())], align=True)


def _widened(argument: Any) -> Any:
    plain = numba.types.unliteral(argument)
    return numba.int64 if isinstance(plain, numba.types.Integer) and plain.signed else plain


def _inner(function: Function, inline: bool) -> Function:
    if numba.config.DISABLE_JIT:
        return function
    dispatcher = numba.njit(
        function, pipeline_class=PartCompiler, no_cpython_wrapper=True, forceinline=inline, **_OPTIONS
    )
    # Left alone, Numba compiles a function again for each constant and integer width it is called with.
    resolve = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, kwargs: resolve(tuple(map(_widened, args)), kwargs)
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """Compiles a function that only other kernels call."""
    return _inner(function, inline=False)


def inlined(function: Function) -> Function:
    """A kernel for hot loops, where passing the arrays in a real call would cost more than its work."""
    return _inner(function, inline=True)


def _cache_folder(package: Path) -> Path | None:
    """Named after the shared kernels and the package's own, as Numba misses a change in another file.

    It covers all else that makes Numba compile again too, so that a full folder is a usable one.
    It also covers NUMBA_BOUNDSCHECK, for which Numba would load the code without the checks.
    """
    paths = sorted({*Path(__file__).parent.glob("*.py"), *package.glob("*.py")})
    compiler = numba.__version__, sys.version, llvmlite.binding.get_host_cpu_name(), numba.config.BOUNDSCHECK
    sources = repr(compiler).encode() + os.fsencode(package) + b"".join(path.read_bytes() for path in paths)
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("sitlsp")
    folder = Path(root) / hashlib.sha256(sources).hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        try_writing(folder)
    except OSError:
        return None
    return folder


def is_cached(package: str) -> bool:
    folder = _cache_folder(Path(__file__).parent / package)
    return folder is not None and any(folder.rglob("*.nbc"))


def awaits_caching(package: str) -> bool:
    """Whether a package's kernels are not in the cache yet, and could be put there."""
    return _cache_folder(Path(__file__).parent / package) is not None and not is_cached(package)


def entry(function: Function) -> Function:
    """Compiles a function that Python calls. It releases the GIL, so call it for short slices of work."""
    folder = _cache_folder(Path(function.__code__.co_filename).parent)
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        cache = folder is not None
        return cast(
            Function, numba.njit(function, pipeline_class=WholeCompiler, nogil=True, cache=cache, **_OPTIONS)
        )
    finally:
        numba.config.CACHE_DIR = usual
