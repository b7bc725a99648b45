"""A paper's root mean squared errors beside ours."""

import itertools
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from scipy.stats import qmc

from tools.generated import markdown_table

TOLERANCE = 0.05
_FACTORS_AT_A_TIME = 2**15


class Entry(NamedTuple):
    """One number of a table. ``printed`` is text, so that its rounding is known."""

    table: str
    row: str
    scheme: str
    printed: str
    computed: float

    @property
    def gap(self):
        """How far ours is from anything that rounds to the printed number, as a fraction of it."""
        printed, rounding = float(self.printed), 0.5 * 10.0**-self.decimals
        return max(abs(self.computed - printed) - rounding, 0) / printed

    @property
    def decimals(self):
        return -Decimal(self.printed).as_tuple().exponent

    def __str__(self):
        mark = "*" if self.gap > TOLERANCE else ""
        return f"{self.printed} / {self.computed:.{self.decimals + 1}f}{mark}"


def replicated(build, replications, factors):
    """Independent designs, as an array (runs, replications, factors).

    The columns of ``build(count)`` must be independent, so that a wide design is many narrow ones.
    """
    total = replications * factors
    counts = [min(_FACTORS_AT_A_TIME, total - done) for done in range(0, total, _FACTORS_AT_A_TIME)]
    wide = np.hstack([np.asarray(build(count)) for count in counts])
    return wide.reshape(len(wide), replications, factors)


def true_mean(model, factors):
    """By SciPy's Sobol points, whose error here is far under any in the tables."""
    return model(qmc.Sobol(factors, rng=1).random_base2(18)).mean()


def rmse(estimates, truth):
    return float(np.sqrt(np.mean((estimates - truth) ** 2)))


def comparison(entries):
    """One table, each cell as printed / computed."""
    rows = [list(row) for _, row in itertools.groupby(entries, lambda entry: entry.row)]
    header = ["", *(entry.scheme for entry in rows[0])]
    return markdown_table(header, [[row[0].row, *row] for row in rows])


def markdown(entries):
    """Each table under its title."""
    tables = itertools.groupby(entries, lambda entry: entry.table)
    return "\n".join(f"\n### {title}\n\n{comparison(cells)}" for title, cells in tables)


def agreement(entries):
    """How many numbers agree, and the largest gap."""
    agreeing = sum(entry.gap <= TOLERANCE for entry in entries)
    return f"{agreeing} of {len(entries)}", f"{max(entry.gap for entry in entries):.1%}"


def summary(label, entries):
    worst = max(entries, key=lambda entry: entry.gap)
    agreeing, gap = agreement(entries)
    return (
        f"{label}: {agreeing} within {TOLERANCE:.0%} plus rounding; the largest "
        f"gap is {gap} ({worst.table.split(':')[0]}, {worst.row}, {worst.scheme})."
    )


def report(title, entries, parts):
    """Print the tables, and a summary of each of ``parts``, a mapping from label to entries."""
    print(f"\n## {title}\n\nEach cell is printed / computed; * marks a gap past the tolerance.")
    print(markdown(entries), end="\n\n")
    for label, part in parts.items():
        print(f"- {summary(label, part)}")
