"""Searches: optimised and nearly orthogonal Latin hypercubes."""

import os
import statistics
from pathlib import Path
from typing import get_args

import numpy as np

import graticule as gr
from proofs.reproduce import maccalman
from tests.benchmarks.harness import Case, Process, scipy_latin_hypercube, timed
from tools.generated import markdown_table

SIZES = [(20, 3), (50, 5), (100, 10)]
SEEDS = range(3)
TRIAL_BUDGET = 100_000


def ese(runs, factors, seed=1):
    from smt.sampling_methods import LHS

    return lambda: LHS(xlimits=np.array([[0.0, 1.0]] * factors), criterion="ese", seed=seed)(runs)


def random_cd(runs, factors, seed=1):
    from scipy.stats import qmc

    return lambda: qmc.LatinHypercube(factors, optimization="random-cd", rng=seed).random(runs)


def optimised(runs, factors, criterion, seed=1, budget=None):
    """From a jittered Latin hypercube, which is what the peers start from."""

    def call():
        start = gr.latin_hypercube(runs, factors, rng=seed)
        return gr.optimize(start, criterion, budget=budget, rng=seed)

    return call


def beside_ese(name, call):
    return Case(
        name, lambda _: call, "SMT's ESE, 100 x 10", lambda _: ese(100, 10), 10, scales=(1,)
    )


def first_on_a_machine(criterion):
    def ours(scale):
        call = f"gr.optimize(gr.latin_hypercube({30 * scale}, 4), {criterion!r})"
        return Process("-c", f"import graticule as gr; {call}", first=True)

    peer = "from scipy.stats import qmc; qmc.LatinHypercube(4, optimization='random-cd').random(30)"
    return Case(
        f"The first optimize on a machine, {criterion}, 30 x 4, as a whole process",
        ours,
        "SciPy's random-cd, likewise",
        lambda _: Process("-c", peer),
        target=3,
    )


CASES = [
    *map(first_on_a_machine, get_args(gr.Criterion)),
    Case(
        "optimize, maximin, 100 x 10",
        lambda scale: optimised(100 * scale, 10, "maximin"),
        "SMT's ESE",
        lambda scale: ese(100 * scale, 10),
        target=10,
    ),
    Case(
        "optimize, discrepancy, 100 x 10",
        lambda scale: optimised(100 * scale, 10, "discrepancy"),
        "SciPy's random-cd",
        lambda scale: scipy_latin_hypercube(100 * scale, 10, optimization="random-cd"),
    ),
    beside_ese("nolh, 34 x 6", lambda: gr.nolh(34, 6, rng=1)),
    beside_ese("nolh, 775 x 12", lambda: gr.nolh(775, 12, rng=1)),
    beside_ese("nolh, 500 x 20", lambda: gr.nolh(500, 20, rng=1)),
    beside_ese("nolh, genetic, 25 x 4", lambda: gr.nolh(25, 4, method="genetic", rng=1)),
]


def at_equal_time(name, peer, criterion, metric, best):
    """Each seed's search gets the budget that should take four fifths of the peer's time."""
    for runs, factors in SIZES:
        optimised(runs, factors, criterion, budget=1)()
        per_step = timed(optimised(runs, factors, criterion, budget=TRIAL_BUDGET))[1] / TRIAL_BUDGET
        figures = []
        for seed in SEEDS:
            theirs, allowed = timed(peer(runs, factors, seed))
            budget = max(int(0.8 * allowed / per_step), 1)
            ours, taken = timed(optimised(runs, factors, criterion, seed, budget))
            figures.append((metric(ours), metric(theirs), taken, allowed))
        ours, theirs, taken, allowed = np.mean(figures, axis=0)
        target = maccalman.verdict(best(ours, theirs) == ours != theirs and taken <= allowed)
        yield name, f"{runs} x {factors}", f"{ours:.4g}", f"{theirs:.4g}", taken, allowed, target


def against_best_known():
    """The ratios to the best known distances, and the longest time that one search took."""
    beside = Path(__file__).parents[3] / "shared" / "data"
    path = Path(os.environ.get("GRATICULE_DATA", beside)) / "maximin" / "best_known.csv"
    if not path.is_file():
        return "Best known maximin designs are absent: set GRATICULE_DATA to their folder.", 0
    ratios, longest = {}, 0
    for factors, runs, squared in np.loadtxt(path, delimiter=",", skiprows=1, dtype=int).tolist():
        start = gr.center(gr.latin_hypercube(runs, factors, rng=1))
        design, seconds = timed(lambda start=start: gr.optimize(start, rng=1))
        ratios[factors, runs] = (round((gr.min_distance(design) * runs) ** 2) / squared) ** 0.5
        longest = max(longest, seconds)
    rows = []
    for factors in sorted({factors for factors, _ in ratios}):
        by_runs = {runs: ratio for (each, runs), ratio in ratios.items() if each == factors}
        lowest, target = min(by_runs.values()), 0.99 if factors == 2 else 0.97
        passed = ", ".join(str(runs) for runs, ratio in by_runs.items() if ratio > 1) or "none"
        verdict = f"{target:.0%}: {maccalman.verdict(lowest >= target)}"
        rows.append((factors, f"{lowest:.1%}", verdict, f"{max(by_runs.values()):.1%}", passed))
    mean, sizes = statistics.fmean(ratios.values()), sorted({runs for _, runs in ratios})
    return (
        f"With its defaults and one seed, maximin averages {mean:.1%} of the best known distance "
        f"(target 100%: {maccalman.verdict(mean >= 1)}), over {len(ratios)} centred Latin "
        f"hypercubes of {sizes[0]} to {sizes[-1]} runs. The table that it is compared with is a "
        "2024 copy of spacefillingdesigns.nl, so better designs may be known.\n\n"
        + markdown_table(
            ["Factors", "Lowest", "Target", "Highest", "Runs at which it passes that table"], rows
        )
    ), longest


def report():
    rows = [
        *at_equal_time("distance, SMT's ESE", ese, "maximin", gr.min_distance, max),
        *at_equal_time("discrepancy, SciPy", random_cd, "discrepancy", gr.discrepancy, min),
    ]
    known, longest = against_best_known()
    searches = [(runs, factors, "gradient") for factors, (runs, *_) in maccalman.TABLE_1.items()]
    searches += [(runs, factors, "gradient") for factors, runs in maccalman.FEW_RUNS.items()]
    searches += [(15, 3, "genetic"), (25, 4, "genetic")]
    times = [maccalman.measured(runs, factors, 1, how).seconds for runs, factors, how in searches]
    ratio = max(longest, *times) / timed(ese(100, 10))[1]
    return "\n\n".join(
        [
            f"At equal time, as means over {len(SEEDS)} seeds:",
            markdown_table(
                ["Metric, peer", "Size", "Ours", "Peer", "Our CPU seconds", "Peer's", "Target"],
                rows,
            ),
            known,
            f"The longest of those searches and of {len(searches)} by `nolh` takes {ratio:.1f} "
            f"times one 100 x 10 run of ESE (target 10: {maccalman.verdict(ratio <= 10)}).",
        ]
    )
