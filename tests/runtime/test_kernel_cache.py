"""The cache of compiled code saves time, and can never give a wrong result or an error."""

import errno
import importlib
import subprocess
import sys
import time

import numba
import pytest
from numba.core import caching

from graticule.runtime import kernel_cache

SOURCES = {
    "__init__": "",
    "constants": "SCALE = 2\n",
    "steps": "from toy.constants import SCALE\ndef step(x):\n    return SCALE * x\n",
    "loop": "from .steps import step\ndef loop(x):\n    return step(x) + 1\n",
    "kernel": (
        "from graticule.runtime.compiled import compiled_with\n"
        "from toy import loop\n"
        "run = compiled_with()(loop.loop)\n"
    ),
    "unrelated": "",
}


class Package:
    """A small package with a kernel, imported anew for each call as a new process would."""

    def __init__(self, folder):
        self.folder = folder
        folder.mkdir()
        for name, source in SOURCES.items():
            (folder / f"{name}.py").write_text(source)

    def edit(self, name, old, new):
        (self.folder / f"{name}.py").write_text(SOURCES[name].replace(old, new))

    def forget(self):
        for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
            del sys.modules[name]
        for remembered in vars(kernel_cache).values():
            getattr(remembered, "cache_clear", bool)()

    def call(self):
        """The kernel's value at 10, and whether its code came from the cache."""
        self.forget()
        run = importlib.import_module("toy.kernel").run
        return run(10), bool(run.dispatcher.stats.cache_hits)

    def cached(self, ending):
        (path,) = self.folder.rglob(f"*{ending}")
        return path


@pytest.fixture
def toy(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    package = Package(tmp_path / "toy")
    yield package
    package.forget()


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("steps", "* x", "* x * x", (201, False)),
        ("constants", "2", "3", (31, False)),
        ("kernel", "with()", "with(fastmath=True)", (21, False)),
        ("unrelated", "", "x = 1", (21, True)),
    ],
)
def test_the_cache_follows_all_the_source_of_a_kernel(toy, name, old, new, expected):
    assert toy.call() == (21, False)
    toy.edit(name, old, new)
    assert toy.call() == expected


def test_source_that_changes_before_the_first_call_leaves_no_stale_code(toy):
    run = importlib.import_module("toy.kernel").run
    time.sleep(0.02)  # The clock of a file system is coarse.
    toy.edit("constants", "2", "3")
    assert (run(10), toy.call()) == (21, (31, False))


def flipped(data):
    return data.replace(b"\x7fELF", b"\x7fELG") if b"\x7fELF" in data else data[:-9] + data[-8:]


@pytest.mark.parametrize("ending", [".nbi", ".nbc"])
@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:99], flipped])
def test_a_damaged_cache_is_replaced(toy, ending, damage):
    toy.call()
    path = toy.cached(ending)
    path.write_bytes(damage(path.read_bytes()))
    assert [toy.call(), toy.call()] == [(21, False), (21, True)]


@pytest.mark.parametrize("write", ["_save_index", "_save_data"])
def test_a_full_disk_gives_no_error_and_no_stale_code(toy, monkeypatch, write):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    toy.call()
    toy.edit("constants", "2", "3")
    with monkeypatch.context() as patch:
        patch.setattr(caching.IndexDataCacheFile, write, full)
        assert toy.call() == (31, False)
    assert [toy.call(), toy.call()] == [(31, False), (31, True)]


def test_fields_and_kernels_work_with_no_cache_folder():
    program = """
from numba.core import caching

def read_only(self):
    raise PermissionError

caching._CacheLocator.ensure_cache_path = read_only
import graticule as gr
from graticule.runtime.compiled import compiled
from graticule.fields.primes import divisors

assert gr.verify(gr.bose(4)).ok and gr.finite_field(61**2).inverse(1) == 1
assert compiled(divisors).dispatcher.stats.cache_path is None
assert gr.finite_field(2).to_galois().order == 2
"""
    subprocess.run([sys.executable, "-c", program], check=True)
