"""The processor that the figures are from, and how to hold it to AVX2."""

import os
import platform
import re
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import numpy as np

from graticule.runtime.threads import thread_count

PACKAGES = ("NumPy", "numba", "SciPy", "scikit-learn", "QMCPy", "SMT", "OApackage")


def cpuinfo():
    with suppress(OSError):
        return Path("/proc/cpuinfo").read_text()
    return ""


def held_to_avx2():
    """The variables that keep numba, NumPy and OpenBLAS off AVX-512, if they could use it."""
    found = np.show_config(mode="dicts")["SIMD Extensions"].get("found", [])
    wider = [name for name in found if name.startswith("AVX512") or name == "X86_V4"]
    if not wider and "avx512f" not in cpuinfo():  # NumPy alone may be held already.
        return {}
    disabled = os.environ.get("NPY_DISABLE_CPU_FEATURES", "").split() + wider
    return {
        "NPY_DISABLE_CPU_FEATURES": " ".join(disabled),
        "NUMBA_CPU_NAME": "x86-64-v3",
        "NUMBA_CPU_FEATURES": "",
        "OPENBLAS_CORETYPE": "Haswell",
    }


def description():
    name, about = platform.processor() or platform.machine(), cpuinfo()
    fields = dict(re.findall(r"^(model name|cpu family|model)\s*: (.*)", about, re.MULTILINE))
    if len(fields) == 3:
        name = "{model name} (family {cpu family}, model {model})".format_map(fields)
    if settings := held_to_avx2():
        held = all(os.environ.get(variable, "") == value for variable, value in settings.items())
        name += ", with numba, NumPy and OpenBLAS held to AVX2" if held else ", with AVX-512"
    versions = [f"Python {platform.python_version()}"]
    for package in PACKAGES:
        with suppress(PackageNotFoundError):
            versions.append(f"{package} {version(package)}")
    return f"Processor: {name}. Cores: {thread_count()}. Versions: {', '.join(versions)}."
