"""The two choices of levels, between Latin counts: ``python -m proofs.reproduce.duan_levels``."""

import argparse
from functools import partial

import numpy as np

from graticule.study import models
from proofs.reproduce.duan import MEAN_REPLICATIONS, SEED, mean_squared_errors, true_mean
from proofs.reproduce.duan_schemes import scrambled_sobol, sfflhd
from tools.generated import markdown_table

BATCHES = (8, 10, 11, 12, 13, 14, 16)
CASES = {
    "Example 5, batches of 4": (models.duan_example_5, 4),
    "Borehole, batches of 8": (models.borehole, 8),
    "Borehole, batches of 10": (models.borehole, 10),
    "Borehole, batches of 4": (models.borehole, 4),
}
SCHEMES = {
    "any free level": sfflhd,
    "hierarchical": partial(sfflhd, hierarchical=True),
    "Sobol": scrambled_sobol,
}


def table(replications=MEAN_REPLICATIONS, seed=SEED):
    rng, rows = np.random.default_rng(seed), []
    for title, (model, size) in CASES.items():
        mean = true_mean(model)
        for at, (name, scheme) in enumerate(SCHEMES.items()):
            errors = mean_squared_errors(model, scheme, size, replications, rng, mean, BATCHES)
            rows.append([title * (at == 0), name, *errors])
    return markdown_table(["Model", "Batches", *BATCHES], rows)


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--means", type=int, default=MEAN_REPLICATIONS, help="replications")
    parser.add_argument("--seed", type=int, default=SEED)
    options = parser.parse_args(arguments)
    print(table(options.means, options.seed))


if __name__ == "__main__":
    main()
