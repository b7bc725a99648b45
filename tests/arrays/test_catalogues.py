"""Arrays of the public catalogues, and the programs that find and count them."""

import shlex

import pytest

import graticule as gr
from graticule.constructions.arrays.seeds import parse_levels, seeds
from tests import oracles
from tools import catalogues


@pytest.mark.parametrize(
    ("runs", "text", "strength", "construction"),
    [
        (20, "5 2^4", 2, "searched array"),
        (36, "2^2 6^2", 2, "searched array"),
        (72, "6^6 3^2", 2, "searched scheme"),
        (45, "3^7 5", 2, "scheme of 15 rows"),
        (24, "2^13 3 4", 2, "doubled with Hadamard 12"),
        (48, "2^31 6 8", 2, "doubled with Hadamard 12"),
        (64, "4^14 8^3", 2, "searched linear code"),
        (92, "2^91", 2, "Goethals-Seidel 92"),
        (144, "12^7", 2, "searched scheme"),
        (324, "18^4", 2, "Wilson"),
        (256, "2^16", 5, "Kerdock"),
        (256, "2^17", 4, ""),
        (729, "3^14", 4, "BCH"),
    ],
)
def test_the_fewest_runs(runs, text, strength, construction):
    levels = parse_levels(text)
    array = gr.orthogonal_array(len(levels), levels, strength=strength)
    assert (array.runs, array.levels) == (runs, levels)
    assert construction in gr.explain(array)
    assert gr.verify(array, [gr.Strength(strength, levels)]).ok
    assert oracles.is_orthogonal_array(array.symbols[:, -8:].tolist(), levels[-8:], strength)


def test_a_code_is_found_after_the_search_of_smaller_sizes_gives_up():
    assert gr.orthogonal_array(41, 3, strength=4).runs == 6561


def test_every_small_request_gets_the_fewest_runs_listed(outside_data):
    entries = list(catalogues.read(outside_data / "catalogues" / "small_requests.csv"))
    assert "456 of 456" in catalogues.catalogue_row("", entries, False, give_runs=False)


def test_a_row_counts_only_what_is_built(capsys):
    row = catalogues.catalogue_row("Some", [(20, "2^8 5^1", 2), (100, "10^5", 2)], True)
    assert row[:2] == ["Some", "1 of 2"]
    assert capsys.readouterr().out == "Missing: 100 runs, levels 10^5, strength 2\n"


def test_the_table_skips_catalogues_that_are_absent(monkeypatch, tmp_path, capsys):
    monkeypatch.setenv("GRATICULE_DATA", str(tmp_path))
    catalogues.main([])
    printed = capsys.readouterr().out
    assert "set GRATICULE_DATA" in printed
    assert all(f"| {count} of {count} |" in printed for count in (46, 97, 1))


@pytest.mark.parametrize(("kind", "runs"), [("circulants", 92), ("forms", 64), ("forms", 243)])
def test_a_seeds_command_finds_an_array_of_its_size(kind, runs):
    from tools.array_search.__main__ import PARSER, find

    seed = next(seed for seed in seeds(kind) if seed.runs == runs)
    found = find(PARSER.parse_args(shlex.split(seed.search)))
    # The data are not compared, since another NumPy may draw differently.
    assert (found.levels, len(found.data.split())) == (seed.levels, len(seed.data.split()))
