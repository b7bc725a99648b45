"""Compare `nolh` with MacCalman, Vieira and Lucas's Table 1, and look for the smallest sizes.

Run ``python -m proofs.reproduce.maccalman [SECTION ...] [--seeds N]``. The output is Markdown.
Every search has the default settings, and each figure is the worst over seeds 0 to N - 1.
"""

import argparse
import bisect
import time
import warnings
from functools import cache
from typing import NamedTuple

import graticule as gr
from tools.generated import markdown_table

TABLE_1 = {  # Factors: runs, correlation and ML2, as printed.
    3: (15, 0.012, 0.012),
    4: (25, 0.032, 0.011),
    5: (39, 0.043, 0.013),
    6: (70, 0.048, 0.013),
    7: (165, 0.049, 0.009),
    8: (300, 0.048, 0.010),
    9: (370, 0.050, 0.015),
    10: (470, 0.050, 0.022),
    11: (630, 0.050, 0.029),
    12: (775, 0.048, 0.044),
}
FEW_RUNS = {3: 13, 4: 19, 5: 25, 6: 34, 7: 46, 8: 58, 9: 74, 10: 90, 11: 110, 12: 130, 20: 500}
THRESHOLD = 0.05
FIGURES = "Correlation|ML2|Variance inflation|CPU seconds"


class Figures(NamedTuple):
    correlation: float
    ml2: float
    inflation: float
    seconds: float

    def __str__(self):
        return "{:.4f}|{:.4f}|{:.3f}|{:.1f}".format(*self)


@cache
def measured(runs, factors, seed, method="gradient"):
    start = time.process_time()
    with warnings.catch_warnings(action="ignore", category=gr.ThresholdMissed):
        design = gr.nolh(runs, factors, method=method, rng=seed)
    seconds = time.process_time() - start
    if not gr.verify(design).ok:
        raise AssertionError(f"{design} is not Latin")
    inflation = max(gr.variance_inflation(design, order=2).values())
    return Figures(gr.max_correlation(design, order=2), gr.ml2(design), inflation, seconds)


def worst(runs, factors, seeds, method="gradient"):
    each = [measured(runs, factors, seed, method) for seed in seeds]
    return Figures(*map(max, zip(*each, strict=True)))


def verdict(is_met):
    return "met" if is_met else "MISSED"


def catalogue(seeds):
    """At Table 1's sizes: no worse on both figures, and at most 0.01 from 6 factors up."""
    yield f"Factors|Runs|Table 1's correlation|Table 1's ML2|{FIGURES}|Target"
    for factors, (runs, correlation, ml2) in TABLE_1.items():
        ours = worst(runs, factors, seeds)
        is_met = ours.correlation <= (0.01 if factors >= 6 else correlation) and ours.ml2 <= ml2
        yield f"{factors}|{runs}|{correlation:.3f}|{ml2:.3f}|{ours}|{verdict(is_met)}"


def few(seeds):
    """With far fewer runs: under 0.05."""
    yield f"Factors|Runs|{FIGURES}|Target"
    for factors, runs in FEW_RUNS.items():
        ours = worst(runs, factors, seeds)
        yield f"{factors}|{runs}|{ours}|{verdict(ours.correlation < THRESHOLD)}"


def genetic(seeds):
    """The paper's algorithm at Table 1's two smallest sizes: under 0.05."""
    yield f"Factors|Runs|{FIGURES}|Target"
    for factors in (3, 4):
        runs = TABLE_1[factors][0]
        ours = worst(runs, factors, seeds, "genetic")
        yield f"{factors}|{runs}|{ours}|{verdict(ours.correlation < THRESHOLD)}"


def smallest(seeds):
    """The fewest runs that bisection finds to be under 0.05, with the first seed."""
    yield f"Factors|Terms|Runs|{FIGURES}"
    for factors, enough in FEW_RUNS.items():
        terms = (factors + 1) * (factors + 2) // 2
        runs = terms + bisect.bisect(
            range(terms, enough),
            False,
            key=lambda runs, k=factors: measured(runs, k, seeds[0]).correlation < THRESHOLD,
        )
        yield f"{factors}|{terms}|{runs}|{measured(runs, factors, seeds[0])}"


SECTIONS = {section.__name__: section for section in (catalogue, few, genetic, smallest)}


def table(lines, omit=()):
    """A section's lines as Markdown, without the columns named in ``omit``."""
    header, *rows = (line.split("|") for line in lines)
    kept = [at for at, title in enumerate(header) if title not in omit]
    return markdown_table([header[at] for at in kept], [[row[at] for at in kept] for row in rows])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"some of {', '.join(SECTIONS)}")
    parser.add_argument("--seeds", type=int, default=1)
    options = parser.parse_args()
    if options.seeds < 1 or not set(options.sections) <= set(SECTIONS):
        parser.error(f"give at least one seed, and sections among {', '.join(SECTIONS)}")
    for name in options.sections or SECTIONS:
        section = SECTIONS[name]
        print(f"\n{section.__doc__}\n\n{table(section(range(options.seeds)))}", flush=True)


if __name__ == "__main__":
    main()
