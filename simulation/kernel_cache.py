"""Compiled kernels on disk. Whatever goes wrong with them costs a compilation, never the run.

Numba's own cache will not do. It stops at a damaged file or a full disk, has no checksum to catch
machine code that is partly zeroed, and tries folders with `tempfile`, which on Windows retries a
denied one some two billion times.

`simulation` and `optimizer` may not import each other, so each has this file, letter for letter.
"""

import contextlib
import hashlib
import os
import pickle
import secrets
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core import caching, compiler, serialize

_CHECKSUM_BYTES = hashlib.sha256().digest_size


def keep_on_disk(kernel: Any, function: Callable[..., Any], sources: bytes) -> None:
    """Have the kernel that Numba made of `function` compiled once, and loaded ever after.

    It is compiled again when its own file changes, or `sources`: whatever else goes into it.
    """
    code = function.__code__
    with contextlib.suppress(OSError):  # Code that was typed at a prompt has no file.
        digest = hashlib.sha256(sources + Path(code.co_filename).read_bytes()).hexdigest()
        place = function.__module__, function.__qualname__, code.co_firstlineno
        if not function.__closure__:  # Its values would be compiled in, and are in no file.
            kernel._cache = _Cache((digest, place, numba.__version__, sys.version))


def _folder() -> Path:
    named = os.environ.get("NUMBA_CACHE_DIR")
    return Path(named or platformdirs.user_cache_dir("clinic-scheduler", False), "kernels")


class _Cache(caching.NullCache):  # type: ignore[misc]
    """A file for each signature and processor: a checksum, then the pickled machine code."""

    def __init__(self, identity: object) -> None:
        self._identity = identity

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The compiled kernel, or None to have Numba compile it."""
        context.refresh()
        with contextlib.suppress(Exception):
            data = self._path(signature, context.codegen()).read_bytes()
            checksum, pickled = data[:_CHECKSUM_BYTES], data[_CHECKSUM_BYTES:]
            if hashlib.sha256(pickled).digest() == checksum:
                made_for, parts = pickle.loads(pickled)
                if made_for == signature:
                    return compiler.CompileResult._rebuild(context, *parts)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        """Keep what Numba has compiled, in place of any damaged file."""
        with contextlib.suppress(Exception):
            if not (result.lifted or result.library.has_dynamic_globals):  # This run's addresses.
                pickled = serialize.dumps((signature, result._reduce()))
                checksum = hashlib.sha256(pickled).digest()
                _write(self._path(signature, result.codegen), checksum + pickled)

    def _path(self, signature: Any, codegen: Any) -> Path:
        key = self._identity, str(signature), codegen.magic_tuple()
        return _folder() / hashlib.sha256(repr(key).encode()).hexdigest()[:24]


def _write(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{secrets.token_hex(6)}.saving")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
