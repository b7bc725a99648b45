"""Rerun the papers' experiments, and the manual's own, and write their figures into its pages."""

import argparse
import textwrap

from proofs.reproduce import accuracy, duan, duan_levels, maccalman, xu, zhou
from proofs.sliced.agreement import agreement, comparison
from tools.generated import DOCS, README, markdown_table, replace_block

PAGE = DOCS / "reproductions.md"


def sliced():
    zhou_entries, xu_parts = list(zhou.entries()), xu.parts()
    papers = {"Zhou et al.": zhou.parts(zhou_entries), "Xu et al.": xu_parts}
    rows = [
        [paper, label, *agreement(entries)]
        for paper, parts in papers.items()
        for label, entries in parts.items()
    ]
    header = ["Paper", "Part", "Numbers that agree", "Largest gap"]
    replace_block(PAGE, "agreement", markdown_table(header, rows))
    sample = [
        entry._replace(row=entry.row.removeprefix("t = 2, ").capitalize())
        for entry in zhou_entries
        if entry.table == "Table 3: m = 5" and entry.row.startswith("t = 2, ")
        if entry.scheme in ("LH", "SLH", "GS-ROW", "GS-COL", "BSLH")
    ]
    replace_block(PAGE, "zhou", comparison(sample))
    replace_block(DOCS / "departures.md", "xu", xu.corrections(xu_parts))


def means():
    for number, table in enumerate(duan.mean_tables().values(), 1):
        replace_block(PAGE, f"duan-{number}", table)


def levels():
    replace_block(PAGE, "levels", duan_levels.table())


def fits():
    replace_block(PAGE, "fits", duan.fit_tables()[duan.ALL_FITS])


def nolh():
    for section in (maccalman.catalogue, maccalman.few, maccalman.smallest):
        table = maccalman.table(section(range(1)), omit=("CPU seconds", "Target"))
        replace_block(PAGE, section.__name__, table)
    factors = 12
    few_runs, (runs, _, ml2) = maccalman.FEW_RUNS[factors], maccalman.TABLE_1[factors]
    few, full = (maccalman.worst(size, factors, range(1)) for size in (few_runs, runs))
    assert few.correlation < maccalman.THRESHOLD, "the headline's design is not nearly orthogonal"
    headline = (
        f"{few_runs} runs, where the published catalogue's has {runs}. The price is space-filling: "
        f"its ML2 discrepancy is {few.ml2 / ml2:.1f} times the catalogue's. With all {runs} runs "
        f"it is {full.ml2 / ml2:.2f} times."
    )
    replace_block(README, "nolh", textwrap.fill(headline, 88, subsequent_indent="  "))


def analysis():
    replace_block(DOCS / "analysis.md", "indices", accuracy.on_indices())
    replace_block(DOCS / "analysis.md", "coverage", textwrap.fill(accuracy.on_coverage(), 100))


PARTS = {part.__name__: part for part in (sliced, means, levels, fits, nolh, analysis)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m proofs.reproduce", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"some of {', '.join(PARTS)}; by default all")
    names = parser.parse_args().parts or PARTS
    if not set(names) <= set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    for name in names:
        PARTS[name]()
        print(f"Wrote {name}.", flush=True)
