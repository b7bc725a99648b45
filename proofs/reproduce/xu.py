"""Tables 1, 2, 4 and 6 of Xu, He, Duan and Wang: ``python -m proofs.reproduce.xu``.

The FSD column needs another paper's construction, and is left out.
"""

import numpy as np

import graticule as gr
from graticule.study.models import Model, borehole, otl_circuit
from proofs.sliced.agreement import Entry, replicated, report, rmse, true_mean
from tools.generated import markdown_table

REPLICATIONS = 40_000
SIZES = [6, 6, 6, 8, 8, 8]
SCHEMES = {
    "OLHD": (SIZES, lambda count, rng: gr.latin_hypercube(42, count, rng=rng)),
    "OneSLHD": ([6] * 6, lambda count, rng: gr.sliced_lhd([6] * 6, count, rng=rng)),
    "TwoSLHD": (
        SIZES,
        lambda count, rng: np.vstack([gr.sliced_lhd([m] * 3, count, rng=rng) for m in (6, 8)]),
    ),
    "USLHD": (SIZES, lambda count, rng: gr.sliced_lhd(SIZES, count, rng=rng)),
}
SITUATIONS = {"all batches": [], "one batch of 6 fails": [0]}
PRINTED = {
    1: ["0.0555 0.0641 0.0772 0.0550", "0.1542 0.0995 0.0974 0.0837"],
    2: ["0.0068 0.0077 0.0090 0.0068", "0.0156 0.0110 0.0110 0.0094"],
    4: ["1.4211 1.6990 1.5484 1.5278", "3.2184 1.9672 1.7432 1.7223"],
    6: ["0.0162 0.0191 0.0188 0.0169", "0.0747 0.0264 0.0242 0.0230"],
}


def log_product(x):
    return np.log(x).sum(axis=-1)


def printed_f2(x):
    return np.log(1 / np.sqrt(x[..., 0]) + 1 / np.sqrt(x[..., 1]))


def fitting_f2(x):
    return np.log(1 / np.sqrt(x[..., 0] + 1 / np.sqrt(x[..., 1])))


printed_borehole = Model(borehole.formula, borehole.ranges | {"Kw": (1500, 15000)})

CORRECTED = [
    (1, "log(x1 x2 x3 x4 x5)", log_product, 5),
    (2, "log(1/sqrt(x1 + 1/sqrt(x2)))", fitting_f2, 2),
    (4, "borehole, conductivity in [9855, 12045]", borehole.on_cube, 8),
    (6, "OTL circuit", otl_circuit.on_cube, 6),
]
AS_STATED = [
    (2, "as stated, log(1/sqrt(x1) + 1/sqrt(x2))", printed_f2, 2),
    (4, "as stated, conductivity in [1500, 15000]", printed_borehole.on_cube, 8),
]


def errors(scheme, model, factors, truth, replications):
    """The RMSE in each situation."""
    sizes, build = SCHEMES[scheme]
    rng = np.random.default_rng([list(SCHEMES).index(scheme), factors])
    outputs = model(replicated(lambda count: build(count, rng), replications, factors))
    batches = gr.sliced_lhd(sizes, 1, rng=0)
    return {
        situation: rmse(gr.estimate_means(batches, outputs, failed=failed).overall, truth)
        for situation, failed in SITUATIONS.items()
    }


def entries(examples=CORRECTED, replications=REPLICATIONS):
    for table, title, model, factors in examples:
        truth = true_mean(model, factors)
        computed = {name: errors(name, model, factors, truth, replications) for name in SCHEMES}
        for situation, row in zip(SITUATIONS, PRINTED[table], strict=True):
            for name, printed in zip(SCHEMES, row.split(), strict=True):
                value = computed[name][situation]
                yield Entry(f"Table {table}: {title}", situation, name, printed, value)


def parts():
    return {
        "The models that fit": list(entries()),
        "Two models as the paper states them": list(entries(AS_STATED)),
    }


def corrections(found):
    """For each misprinted model, one printed RMSE beside ours with and without the correction."""
    used, stated = (
        {
            int(entry.table.split(":")[0].removeprefix("Table ")): entry
            for entry in part
            if (entry.row, entry.scheme) == ("all batches", "USLHD")
        }
        for part in found.values()
    )
    header = ["Table", "The paper's RMSE", "Ours, with the stated model", "With the corrected one"]
    rows = [(at, e.printed, e.computed, used[at].computed) for at, e in stated.items()]
    return markdown_table(header, rows)


def main():
    found = parts()
    every = [entry for part in found.values() for entry in part]
    report(f"Xu et al., {REPLICATIONS:,} replications", every, found)


if __name__ == "__main__":
    main()
