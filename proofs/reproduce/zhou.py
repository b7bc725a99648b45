"""Tables 3 to 14 of Zhou, Jin, Qian and Zhou: ``python -m proofs.reproduce.zhou``.

zhou_printed.csv has the printed numbers. Its rows for Tables 11 to 14 are labelled with the
estimates that they hold, which the paper's labels are one step past.
"""

import csv
import itertools
from functools import cache
from pathlib import Path

import numpy as np

import graticule as gr
from proofs.sliced.agreement import Entry, replicated, report, rmse, true_mean

REPLICATIONS = 20_000
SCHEMES = ["IID", "SS", "LH", "SLH", "S-ROW", "S-COL", "GS-ROW", "GS-COL", "BSLH"]
COLUMNS = 2
UNEQUAL_WEIGHTS = np.array([[0.4, 0.3], [0.2, 0.1]])


def sum_of_squares(x):
    return (x**2).sum(axis=-1)


def log_model(first, second):
    return lambda x: np.log(first / np.sqrt(x[..., 0]) + second / np.sqrt(x[..., 1]))


LOG_MODELS = [log_model(1, 1), log_model(0.98, 0.95), log_model(1.02, 1.02), log_model(1, 1.03)]


def latin_scheme(name, m, t, s, factors, rng):
    """One design of a scheme, with the runs for f_11, f_12, ... in turn."""

    def copies(count, sizes):
        return np.vstack([gr.sliced_lhd(sizes, factors, rng=rng) for _ in range(count)])

    def transposed(points):
        return np.reshape(points, (s, t, m, -1)).swapaxes(0, 1).reshape(m * t * s, -1)

    return {
        "IID": lambda: rng.random((m * t * s, factors)),
        "LH": lambda: np.vstack([gr.latin_hypercube(m, factors, rng=rng) for _ in range(t * s)]),
        "SLH": lambda: copies(1, [m] * (t * s)),
        "S-ROW": lambda: copies(t, [m] * s),
        "S-COL": lambda: transposed(copies(s, [m] * t)),
        "GS-ROW": lambda: gr.multisliced_lhd(m, [t, s], factors, rng=rng),
        "GS-COL": lambda: transposed(gr.multisliced_lhd(m, [s, t], factors, rng=rng).points),
        "BSLH": lambda: gr.bisliced_lhd(m, t, s, factors, rng=rng),
    }[name]()


@cache
def sobol_designs(replications):
    """The first 256 points of independently scrambled Sobol sequences, as (runs, designs, 5).

    The printed column estimates fit Sobol's own order of points, so the Gray code is undone.
    """
    net, rng = gr.net(gr.sobol(5), 8), np.random.default_rng(0)
    order = np.argsort(np.arange(256) ^ np.arange(256) >> 1)
    return np.stack([gr.scramble(net, rng=rng).points[order] for _ in range(replications)], axis=1)


def designs(name, m, t, factors, replications):
    if name == "SS":
        return sobol_designs(replications)[: m * t * COLUMNS, :, :factors]
    rng = np.random.default_rng([SCHEMES.index(name), m, t, factors])
    return replicated(
        lambda count: latin_scheme(name, m, t, COLUMNS, count, rng), replications, factors
    )


def errors(table, name, m, t, replications):
    """The RMSE of the estimates from the first slice, first row, first column and whole."""
    slices = t * COLUMNS
    models, factors = ([sum_of_squares] * slices, 5) if table <= 6 else (LOG_MODELS, 2)
    weights = UNEQUAL_WEIGHTS if table >= 11 else np.full((t, COLUMNS), 1 / slices)
    truths = np.reshape([known_mean(model, factors) for model in models], (t, COLUMNS))
    batches = np.split(designs(name, m, t, factors, replications), slices)
    outputs = np.vstack([model(batch) for model, batch in zip(models, batches, strict=True)])
    means = gr.estimate_means(gr.bisliced_lhd(m, t, COLUMNS, 1, rng=0), outputs, weights=weights)
    weighted = weights * truths
    return {
        "slice": rmse(means.slices[0], truths[0, 0]),
        "row": rmse(means.rows[0], weighted[0].sum()),
        "column": rmse(means.columns[0], weighted[:, 0].sum()),
        "whole": rmse(means.overall, weighted.sum()),
    }


known_mean = cache(true_mean)


def entries(tables=range(3, 15), schemes=SCHEMES, replications=REPLICATIONS):
    with Path(__file__).with_name("zhou_printed.csv").open() as file:
        printed = [row for row in csv.DictReader(file) if int(row["table"]) in tables]

    def setting(row):
        return int(row["table"]), int(row["slice_runs"]), int(row["rows"]), float(row["scale"])

    for (table, m, t, scale), rows in itertools.groupby(printed, setting):
        computed = {name: errors(table, name, m, t, replications) for name in schemes}
        title = f"Table {table}: m = {m}" + ("" if scale == 1 else f", in units of {scale}")
        for row, name in itertools.product(rows, schemes):
            value = computed[name][row["estimate"]] / scale
            yield Entry(title, f"t = {t}, {row['estimate']}", name, row[name], value)


def parts(found):
    return {
        "Latin schemes": [entry for entry in found if entry.scheme not in ("IID", "SS")],
        "Independent runs": [entry for entry in found if entry.scheme == "IID"],
        "Scrambled Sobol": [entry for entry in found if entry.scheme == "SS"],
    }


def main():
    found = list(entries())
    report(f"Zhou et al., {REPLICATIONS:,} replications", found, parts(found))


if __name__ == "__main__":
    main()
