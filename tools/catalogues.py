"""Count how much of the public catalogues of arrays the library builds, for docs/methods.md.

    python -m tools.catalogues [--missing]

The catalogues' parameters are other people's data, and no part of the project: GRATICULE_DATA
names their folder. Every array is built, and counted by the verifier; one too wide to count in a
moment is counted on a random choice of its columns. The page is rewritten only if they are there.
"""

import argparse
import contextlib
import csv
import math
import os
import time
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np

import graticule as gr
from graticule.constructions.arrays.seeds import parse_levels
from tools.generated import DOCS, markdown_table, replace_block

_MOST_COUNTED = 10**7
"""Runs times sets of columns."""


def read(path: Path, most_runs: int | None = None) -> Iterator[tuple[int, str, int]]:
    """The runs, levels and strength of each array in a catalogue."""
    with path.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            levels = f"{row['levels']}^{row['factors']}" if "factors" in row else row["levels"]
            if most_runs is None or int(row["runs"]) <= most_runs:
                yield int(row["runs"]), levels, int(row.get("strength", 2))


def catalogue_row(
    title: str, entries: list[tuple[int, str, int]], missing: bool, *, give_runs: bool = True
) -> list[str]:
    """One line of the table. An `Impossible` is an error, since every listed array exists."""
    met, slowest = 0, 0.0
    for runs, text, strength in entries:
        levels, start = parse_levels(text), time.process_time()
        try:
            array = gr.orthogonal_array(
                len(levels), levels, strength=strength, runs=runs if give_runs else None
            )
        except gr.NoKnownConstruction:
            array = None
        slowest = max(slowest, time.process_time() - start)
        if array is not None and array.runs <= runs:
            if array.levels != levels or not _has_strength(array, strength):
                raise SystemExit(f"The array of {runs} runs and levels {text} is wrong.")
            met += 1
        elif missing:
            print(f"Missing: {runs} runs, levels {text}, strength {strength}")
    return [title, f"{met:,} of {len(entries):,}", f"{slowest:.2f} s"]


def _has_strength(array: gr.OrthogonalArray, strength: int) -> bool:
    columns = np.random.default_rng(0).permutation(array.factors).tolist()
    while math.comb(len(columns), strength) * array.runs > _MOST_COUNTED:
        columns.pop()
    claim = gr.Strength(strength, [array.levels[column] for column in columns])
    return gr.verify(array.points[:, columns], [claim], budget=None).ok


def formula_rows() -> Iterator[list[str]]:
    """The lines that need no outside data."""

    def hadamard(order: int) -> bool:
        matrix = gr.hadamard_matrix(order)
        return np.array_equal(matrix @ matrix.T, order * np.eye(order))

    def squares(order: int, count: int) -> bool:
        columns = [*np.indices((order, order)), *gr.latin_squares(order, count)]
        points = (np.reshape(columns, (count + 2, -1)).T + 0.5) / order
        return gr.verify(points, [gr.Strength(2, order)]).ok

    orders = [n for n in range(3, 101) if n != 6]
    for title, checks in {
        "Hadamard orders 4, 8, ..., 184": [partial(hadamard, n) for n in range(4, 185, 4)],
        "Two orthogonal Latin squares, orders 3 to 100 but 6": [
            partial(squares, n, 2) for n in orders
        ],
        "Five orthogonal Latin squares of order 12": [partial(squares, 12, 5)],
    }.items():
        met, slowest = 0, 0.0
        for check in checks:
            start = time.process_time()
            with contextlib.suppress(gr.NoKnownConstruction):
                met += check()
            slowest = max(slowest, time.process_time() - start)
        yield [title, f"{met} of {len(checks)}", f"{slowest:.2f} s"]


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command."""
    parser = argparse.ArgumentParser(
        "python -m tools.catalogues", description=__doc__.split("\n")[0]
    )
    parser.add_argument("--missing", action="store_true", help="list the arrays that are not built")
    missing = parser.parse_args(arguments).missing
    beside = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("GRATICULE_DATA", beside)) / "catalogues"
    gr.bose(4)  # Loading the fields is no request's own time.
    rows = []
    if folder.is_dir():
        for title, name, most_runs in (
            (
                "3 to 8 factors of 2 to 6 levels, in the fewest runs listed, up to 144",
                "small_requests",
                None,
            ),
            ("Sloane's library, equal levels", "sloane", None),
            ("Sloane's library, mixed levels", "sloane_mixed", None),
            ("Kuhfeld's catalogue, up to 144 runs", "kuhfeld", 144),
            ("DoE.base's arrays of strength 3 and more", "stronger", None),
        ):
            entries = list(read(folder / f"{name}.csv", most_runs))
            rows.append(catalogue_row(title, entries, missing, give_runs=name != "small_requests"))
    else:
        print("The catalogues are absent, and skipped: set GRATICULE_DATA to their folder.\n")
    rows += formula_rows()
    print(markdown_table(["List", "Built", "Slowest request"], rows))
    if folder.is_dir():
        table = markdown_table(["List", "Built"], [row[:2] for row in rows])
        replace_block(DOCS / "methods.md", "catalogues", table)


if __name__ == "__main__":
    main()
