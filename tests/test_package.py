"""What importing the package costs, and what it offers."""

import subprocess
import sys
from typing import get_origin

import graticule as gr

HEAVY = {"galois", "numba", "scipy", "matplotlib", "sklearn", "pandas", "hypothesis"}


def loaded_by(program):
    listing = f"import sys\nimport graticule as gr\n{program}\nprint(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", listing], text=True).split())


def test_importing_and_small_designs_load_nothing_heavy():
    assert not HEAVY & loaded_by("")
    assert not HEAVY & loaded_by("gr.verify(gr.refine(gr.slice_by(gr.orthogonal_array(4, 5), 0)))")
    assert not HEAVY & loaded_by("gr.bose(4), gr.sfflhd(8, 8), gr.net(gr.faure(9), 2)")
    batches = "[gr.latin_hypercube(runs, 4, strength=2) for runs in (25, 49)]"
    assert not HEAVY & loaded_by(f"gr.verify(gr.interleave(gr.stack({batches})))")
    assert "scipy" in loaded_by("gr.qmc.Sobol")


def test_a_star_import_needs_no_extra():
    assert not {"matplotlib", "sklearn", "pandas", "hypothesis"} & loaded_by(
        "from graticule import *"
    )


def test_every_public_name_exists_and_is_documented():
    public = {name: getattr(gr, name) for name in gr.__all__}
    # An alias of a type cannot carry its docstring.
    assert [
        name for name, value in public.items() if not (value.__doc__ or get_origin(value))
    ] == []
