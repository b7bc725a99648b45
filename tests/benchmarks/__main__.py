"""Run the benchmarks: ``python -m tests.benchmarks [MODULE ...] [--only TEXT] [--write]``.

Each module of this folder may have ``CASES``, a list of `Case`, and ``report()``, which returns
Markdown for other comparisons. The output is Markdown.
"""

import argparse
import importlib
import os
import pkgutil
import subprocess
import sys
from pathlib import Path
from unittest import mock

import numpy as np

from tests.benchmarks import machine
from tests.benchmarks.harness import Process, best_times, peak_memory
from tools.generated import DOCS, markdown_table, read_block, replace_block

PAGE = DOCS / "benchmarks.md"
HEADER = "Case|Ours|Peer|Ratio|On one thread|Peak memory|Growth|First call|Targets"
FIRST_CALL = (
    "from tests.benchmarks import harness, {0}; print(harness.once({0}.CASES[{1}].ours(1)))"
)


def duration(seconds):
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1000:.3g} ms"


def verdict(label, value, target):
    if target is None:
        return []
    return [f"{label} {target:g}: {'met' if value <= target else 'MISSED'}"]


def measured(call):
    """The bytes of a call's points if it has any, and its peak memory, after a warm-up."""
    call()
    result, peak = peak_memory(call)
    points = getattr(result, "points", result)
    return points.nbytes if isinstance(points, np.ndarray) else None, peak


def on_one_thread(call):
    def limited():
        with mock.patch.dict(os.environ, NUMBA_NUM_THREADS="1", OMP_NUM_THREADS="1"):
            call()

    return limited


def row(case, first_call):
    ours, peer = case.ours(1), case.peer(1)
    size, peak = measured(ours)
    time, alone, peer_time = best_times(ours, on_one_thread(ours), peer)
    memory, targets = f"{peak / 2**20:,.1f} MiB", verdict("ratio", time / peer_time, case.target)
    if case.peer_memory_target:
        ratio = peak / measured(peer)[1]
        memory += f", {ratio:.2f} of the peer's"
        targets += verdict("memory", ratio, case.peer_memory_target)
    elif size and size >= 2**20:
        memory += f", {peak / size:.2f} of the result"
    targets += verdict("memory", size and peak / size, case.memory_target)
    growth = ""
    if 10 in case.scales:
        larger = case.ours(10)
        more = measured(larger)[1] / peak
        longer = best_times(larger)[0] / time
        growth = f"time {longer:.1f}, memory {more:.1f}"
        targets += verdict("growth", max(longer, more), case.growth_target)
    first = "" if isinstance(ours, Process) else duration(first_call())
    beside = f"{case.peer_name}: {duration(peer_time)}"
    ratios = time / peer_time, alone / peer_time
    return case.name, duration(time), beside, *ratios, memory, growth, first, "; ".join(targets)


def section(name, only):
    module, rows = importlib.import_module(f"tests.benchmarks.{name}"), []
    for index, case in enumerate(getattr(module, "CASES", [])):
        if only in case.name:
            print(case.name, file=sys.stderr)
            command = [sys.executable, "-c", FIRST_CALL.format(name, index)]
            rows.append(row(case, lambda c=command: float(subprocess.check_output(c).split()[-1])))
    parts = [f"### {module.__doc__.splitlines()[0].rstrip('.')}"]
    parts += [markdown_table(HEADER.split("|"), rows)] if rows else []
    parts += [module.report()] if hasattr(module, "report") and not only else []
    return "\n\n".join(parts)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    found = {module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])}
    every = sorted(found - {"__main__", "harness", "machine"})
    parser.add_argument("modules", nargs="*", default=every, help=f"any of {', '.join(every)}")
    parser.add_argument("--native", action="store_true", help="do not hold the processor to AVX2")
    partly = parser.add_mutually_exclusive_group()
    partly.add_argument("--only", default="", help="run the cases whose name contains this")
    partly.add_argument("--write", action="store_true", help=f"put the figures in {PAGE.name}")
    options = parser.parse_args()
    if unknown := set(options.modules) - set(every):
        parser.error(f"there is no module {unknown.pop()}")
    if not options.native and (held := machine.held_to_avx2()):
        again = [sys.executable, "-m", __package__, *sys.argv[1:], "--native"]
        sys.exit(subprocess.call(again, env=os.environ | held))
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed package has its bytecode.

    about = machine.description()
    if (
        options.write
        and set(options.modules) != set(every)
        and read_block(PAGE, "machine") != about
    ):
        parser.error("the page's other figures are from another machine: run every module")
    print(about)
    sections = {}
    for name in options.modules:
        sections[name] = section(name, options.only)
        print(f"\n{sections[name]}", flush=True)
    for name, text in (sections | {"machine": about}).items() if options.write else ():
        replace_block(PAGE, name, text)


if __name__ == "__main__":
    main()
