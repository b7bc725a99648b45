"""A study with an emulator after every batch."""

import warnings

import numpy as np

import graticule as gr
from graticule.analysis.emulation import fitted, root_mean_square
from graticule.runtime.blas import one_blas_thread
from tests.benchmarks.harness import timed
from tools.generated import markdown_table

RUNS, TARGET = 800, 5
HEADER = "Model|Study|scikit-learn's fit|Ratio|Our fit from nothing|Ratio|Error"


def row(name, model, noise):
    draws = np.random.default_rng(1)

    def noisy(run):
        return model(run) + noise * draws.normal()

    gr.study.run(noisy, model.ranges, stop=gr.study.Budget(8), rng=1)
    study, whole = timed(
        lambda: gr.study.run(noisy, model.ranges, stop=gr.study.Budget(RUNS), rng=1)
    )
    data = study.points, study.responses
    with one_blas_thread(), warnings.catch_warnings(action="ignore"):
        _, ours = timed(lambda: fitted("gp", *data))
        peer, theirs = timed(lambda: gr.study.gaussian_process(model.factors).fit(*data))
    tests = gr.latin_hypercube(2000, model.factors, rng=2).points
    errors = [
        root_mean_square(e.predict(tests) - model.on_cube(tests)) for e in (study.emulator, peer)
    ]
    verdict = "met" if whole <= TARGET * theirs else "MISSED"
    beside_theirs = f"{theirs:.1f} s", f"{whole / theirs:.2f} ({verdict})"
    beside_ours = f"{ours:.1f} s", f"{whole / ours:.1f}"
    return name, f"{whole:.1f} s", *beside_theirs, *beside_ours, f"{errors[0] / errors[1]:.2f}"


def report():
    models = gr.study.models
    rows = [
        row("Borehole, 8 factors", models.borehole, 0),
        row("Borehole with noise", models.borehole, 2),
        row("OTL circuit, 6 factors", models.otl_circuit, 0),
        row("Gaussian surface, 4 factors", models.gaussian_surface(4, rng=1), 0),
    ]
    return (
        f"A study to {RUNS} runs in batches of 8, in CPU time. The target is {TARGET} of "
        f"scikit-learn's fits to the same {RUNS} runs. A study fits on one thread, so the single "
        "fits are held to one too. Error is the true error of the study's last emulator over that "
        f"of scikit-learn's fit.\n\n{markdown_table(HEADER.split('|'), rows)}"
    )
