"""The cache of compiled code. Importing this loads numba.

Compiled code is kept on disk, in the folder that numba chooses, but never relied on. numba's own
cache watches only the file that defines a kernel, and raises if it cannot be read or written. This
one watches every module that the kernel can reach, and compiles again after any failure.
"""

import ast
import hashlib
import inspect
import json
import pickle
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from typing import Any, NamedTuple

import numba
from numba.core import caching, event, serialize

from graticule.runtime.notices import note_compiled, tell_once


class _CompilationNotice(event.Listener):  # type: ignore[misc]
    """Says so when one of this package's kernels is compiled because no cache has it."""

    def on_start(self, started: Any) -> None:
        kernel = getattr(started.data["dispatcher"], "py_func", None)
        if str(kernel.__module__ if kernel else "").startswith("graticule."):
            tell_once("compiling for this machine, which may take a few seconds.")

    def on_end(self, ended: Any) -> None:
        note_compiled()


event.register("numba:compile", _CompilationNotice())


def cache_on_disk(
    dispatcher: Any, options: Mapping[str, object], compiler: str, defined: float
) -> None:
    """Give a kernel a cache. ``compiler`` is the module that made it, at the time ``defined``."""
    # No folder is writable, the source is not in files, or numba's cache classes have changed.
    with suppress(Exception):
        sources = _sources(dispatcher.py_func.__module__, compiler, __name__)
        # A file that has changed since is not the code that this process would compile.
        if not any(defined < source.changed <= time.time() for source in sources):
            settings = json.dumps(options, sort_keys=True, default=sorted).encode()
            stamp = hashlib.sha256(settings + b"".join(source.digest for source in sources))
            dispatcher._cache = _KernelCache(dispatcher.py_func, stamp.digest())


class _KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """One kernel's cache, in which whatever goes wrong is a miss."""

    def __init__(self, function: Callable[..., Any], stamp: bytes) -> None:
        super().__init__(function)
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: object, context: object) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # Unpickling damaged bytes can raise anything.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: object, result: object) -> None:
        with suppress(Exception):
            super().save_overload(signature, result)


class _CheckedFiles(caching.IndexDataCacheFile):  # type: ignore[misc]
    """Entries that say what they were compiled from, under a checksum.

    Damaged machine code would crash the process. And numba writes its index before the code, so
    a disk that fills between the two leaves a new index that names old code.
    """

    def __init__(self, folder: str, name: str, stamp: bytes) -> None:
        super().__init__(folder, name, stamp)
        self._origin = stamp + numba.__version__.encode()

    def save(self, key: object, code: object) -> None:
        entry = serialize.dumps((key, code))
        super().save(key, (self._checksum(entry), entry))

    def load(self, key: object) -> Any:
        checksum, entry = super().load(key) or (None, b"")
        if checksum != self._checksum(entry):
            return None
        saved_key, code = pickle.loads(entry)
        return code if saved_key == key else None

    def _checksum(self, entry: bytes) -> bytes:
        return hashlib.sha256(self._origin + entry).digest()


class _Source(NamedTuple):
    digest: bytes
    changed: float
    imported: list[str]


def _sources(*modules: str) -> list[_Source]:
    """``modules``, and all that they import from their package, directly or not."""
    found: dict[str, _Source] = {}
    waiting = list(modules)
    while waiting:
        if (module := waiting.pop()) not in found:
            found[module] = _source(module)
            waiting += found[module].imported
    return [found[module] for module in sorted(found)]


@cache
def _source(module: str) -> _Source:
    path = _source_file(module)
    if path is None:
        raise FileNotFoundError(module)
    source = path.read_bytes()
    package = module if path.stem == "__init__" else module.rpartition(".")[0]
    imported = [
        name
        for name in _imports(ast.parse(source), package)
        if name.partition(".")[0] == module.partition(".")[0] and _source_file(name)
    ]
    return _Source(hashlib.sha256(source).digest(), path.stat().st_mtime, imported)


def _imports(node: ast.AST, package: str) -> Iterator[str]:
    """The dotted names imported outside functions, which are all that compiled code can use."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        origin = resolve_name("." * node.level + (node.module or ""), package)
        yield from (origin, *(f"{origin}.{alias.name}" for alias in node.names))
    elif not isinstance(node, ast.FunctionDef | ast.expr):
        for child in ast.iter_child_nodes(node):
            yield from _imports(child, package)


def _source_file(module: str) -> Path | None:
    """The file of a module, found without importing it; None if the name is not a module's."""
    top, *inner = module.split(".")
    root = Path(inspect.getfile(sys.modules[top]))
    if not inner:
        return root
    stem = root.parent.joinpath(*inner)
    return next(filter(Path.is_file, [stem.with_suffix(".py"), stem / "__init__.py"]), None)
