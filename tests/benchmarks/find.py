"""`find`, on requests whose answers are known."""

import statistics
import time
from unittest import mock

import graticule as gr
from graticule.search.find import finding
from tests.find.cases import DO_NOT_EXIST, EXIST
from tools.generated import markdown_table

SEEDS = range(5)
TARGET = 3
"""CPU seconds, as the median over the seeds."""


def settled(request, seed):
    """How a request is settled, and in how many CPU seconds."""
    start = time.process_time()
    try:
        searched = "from a search" in gr.explain(gr.find(*request, rng=seed))
        answer = "found by search" if searched else "constructed"
    except gr.Impossible as refusal:
        answer = (
            "refuted by search" if "complete search" in str(refusal) else "refuted by a theorem"
        )
    return answer, time.process_time() - start


def report():
    settled(EXIST["Layers of 4, 6 and 9 runs"], 0)  # Imports the solver.
    rows = []
    for name, request in (EXIST | DO_NOT_EXIST).items():
        answers, times = zip(*(settled(request, seed) for seed in SEEDS), strict=True)
        with mock.patch.multiple(
            finding, theorem_against=lambda *_: None, constructed=lambda *_: None
        ):
            alone = [settled(request, seed)[1] for seed in SEEDS]
        median = statistics.median(times)
        figures = (f"{each:.2f}" for each in (median, statistics.median(alone), max(alone)))
        verdict = f"{TARGET} s: {'met' if median <= TARGET else 'MISSED'}"
        rows.append((name, statistics.mode(answers), *figures, verdict))
    header = ["Request", "Answer", "CPU seconds", "By search alone", "Its slowest seed", "Target"]
    return markdown_table(header, rows)
