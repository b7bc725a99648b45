"""Regenerate the comparisons of Duan et al. as Markdown: ``python -m proofs.reproduce.duan``."""

import argparse
from collections import Counter
from functools import partial

import numpy as np
from scipy import stats

import graticule as gr
from graticule.analysis.emulation import fitted, root_mean_square
from graticule.study import models
from proofs.reproduce.duan_schemes import SCHEMES, sfflhd
from tools.generated import markdown_table

MEAN_REPLICATIONS = 1000
FIT_REPLICATIONS = 30
SEED = 1
ALL_FITS = "All fits"
MEAN_BATCHES = (1, 4, 8, 12, 16)
FIT_BATCHES = (2, 4, 8, 16)
FIT_BATCH_SIZE = 8
TEST_POINTS = 10_000

MEAN_TABLES = {
    "Table 1: Example 5, batches of 4": (models.duan_example_5, 4),
    "Table 2: borehole, batches of 8": (models.borehole, 8),
}

SURFACES = {
    "Borehole": ((4, 6, 8), lambda factors, rng: models.borehole.varying(factors)),
    "Rastrigin": ((4, 6, 8), lambda factors, rng: models.rastrigin(factors)),
    "Gaussian, theta 5": ((2, 4, 6, 8), partial(models.gaussian_surface, theta=5)),
    "Gaussian, theta 15": ((2, 4, 6, 8), partial(models.gaussian_surface, theta=15)),
}


def true_mean(model):
    """By a million of SciPy's Sobol points."""
    return model.on_cube(stats.qmc.Sobol(model.factors, rng=0).random_base2(20)).mean()


def mean_squared_errors(model, scheme, batch_size, replications, rng, mean, batches=MEAN_BATCHES):
    """Of the mean response after each number of ``batches``."""
    runs = batch_size * np.array(batches)
    designs = [scheme(batch_size, model.factors, batches[-1], rng) for _ in range(replications)]
    means = model.on_cube(designs).cumsum(axis=1)[:, runs - 1] / runs
    return np.square(means - mean).mean(axis=0)


def mean_table(model, batch_size, replications, rng):
    mean = true_mean(model)
    schemes = SCHEMES | {f"sFFLHD, growth {batch_size}": partial(sfflhd, growth=batch_size)}
    rows = [
        [name, *mean_squared_errors(model, scheme, batch_size, replications, rng, mean)]
        for name, scheme in schemes.items()
    ]
    return markdown_table(["Batches", *MEAN_BATCHES], rows)


def fit_errors(surface, factors, replications, rng):
    """The emulator's true RMSE, by scheme, then by replication and each of `FIT_BATCHES`."""
    errors = {name: np.empty((replications, len(FIT_BATCHES))) for name in SCHEMES}
    tests = gr.latin_hypercube(TEST_POINTS, factors, rng=rng).points
    for replication in range(replications):
        model = surface(factors, rng=rng)
        truth = model.on_cube(tests)
        for name, scheme in SCHEMES.items():
            points = scheme(FIT_BATCH_SIZE, factors, FIT_BATCHES[-1], rng)
            responses = model.on_cube(points)
            for column, runs in enumerate(FIT_BATCH_SIZE * np.array(FIT_BATCHES)):
                emulator = fitted("gp", points[:runs], responses[:runs])
                errors[name][replication, column] = root_mean_square(
                    emulator.predict(tests) - truth
                )
    return errors


def verdict(ours, theirs):
    """How sFFLHD fares by a paired t-test at the 5% level."""
    if not stats.ttest_rel(ours, theirs).pvalue < 0.05:
        return "tie"
    return "win" if ours.mean() < theirs.mean() else "loss"


def fit_table(surface, dimensions, replications, rng, tally):
    """The mean RMSE of sFFLHD, and each rival's as a multiple. Verdicts go into ``tally``."""
    marks = {"win": "{:.2f} +", "tie": "{:.2f}", "loss": "**{:.2f} -**"}
    rows = []
    for factors in dimensions:
        errors = fit_errors(surface, factors, replications, rng)
        all_ours = errors.pop("sFFLHD")
        for column, (batches, ours) in enumerate(zip(FIT_BATCHES, all_ours.T, strict=True)):
            rows.append([factors, batches, ours.mean()])
            for name, theirs in errors.items():
                outcome = verdict(ours, theirs[:, column])
                tally[name, outcome] += 1
                rows[-1].append(marks[outcome].format(theirs[:, column].mean() / ours.mean()))
    return markdown_table(["Factors", "Batches", *SCHEMES], rows)


def generators(seed):
    """One for each table, so that each is the same whichever others are made."""
    titles = [*MEAN_TABLES, *SURFACES]
    return dict(zip(titles, np.random.default_rng(seed).spawn(len(titles)), strict=True))


def mean_tables(replications=MEAN_REPLICATIONS, seed=SEED):
    """Tables 1 and 2, by title."""
    return {
        title: mean_table(model, batch_size, replications, generators(seed)[title])
        for title, (model, batch_size) in MEAN_TABLES.items()
    }


def fit_tables(replications=FIT_REPLICATIONS, seed=SEED):
    """A table for each surface, and one of the wins and losses on all of them, by title."""
    tally, rivals = Counter(), list(SCHEMES)[1:]
    tables = {
        title: fit_table(surface, dimensions, replications, generators(seed)[title], tally)
        for title, (dimensions, surface) in SURFACES.items()
    }
    rows = [[each, *(tally[name, each] for name in rivals)] for each in ("win", "tie", "loss")]
    return tables | {ALL_FITS: markdown_table(["sFFLHD against", *rivals], rows)}


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--means", type=int, default=MEAN_REPLICATIONS, help="replications")
    parser.add_argument("--fits", type=int, default=FIT_REPLICATIONS, help="replications; 0 skips")
    parser.add_argument("--seed", type=int, default=SEED)
    options = parser.parse_args(arguments)
    for tables, replications in ((mean_tables, options.means), (fit_tables, options.fits)):
        for title, table in tables(replications, options.seed).items() if replications else ():
            print(f"\n### {title} ({replications:,} replications)\n\n{table}", flush=True)


if __name__ == "__main__":
    main()
