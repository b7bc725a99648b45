"""``graticule build``: its options."""

from typing import Annotated

import typer

from graticule.cli.options import (
    Constraints,
    Decimal,
    Digits,
    Encoding,
    Force,
    Format,
    Output,
    Quiet,
    Responses,
    Seed,
    SheetName,
    flag,
    option,
)

Count = int | None
Text = str | None


def build(
    family: Annotated[str, typer.Argument(metavar="FAMILY", help="One of those above.")],
    factors: Annotated[Text, option("N|TABLE", "A number of factors, or a factor table.")] = None,
    runs: Annotated[Count, option("N", "The runs in all, or in one of --replicates.")] = None,
    sizes: Annotated[Text, option("N,N,..", "The runs of each slice, or of each layer.")] = None,
    levels: Annotated[
        Text, option("N[,N..]", "Levels of all columns, or of each (0: continuous).")
    ] = None,
    strength: Annotated[Text, option("T", "How many factors are stratified at once.")] = None,
    resolution: Annotated[Text, option("R", "A fraction's resolution: III, IV, V...")] = None,
    slices: Annotated[Text, option("N[,N..]", "Equal slices; 2,3 is 2 blocks of 3 slices.")] = None,
    rows: Annotated[Count, option("N", "Rows in the table of slices.")] = None,
    columns: Annotated[Count, option("N", "Columns in the table of slices.")] = None,
    shape: Annotated[Text, option("N,N,..", "The size of the table in each direction.")] = None,
    names: Annotated[Text, option("A,B,..", "A name for each direction of --shape.")] = None,
    slice_runs: Annotated[Count, option("N", "The runs of one slice, in place of --runs.")] = None,
    extend: Annotated[Text, option("FILE", "A design to grow to --runs, keeping its runs.")] = None,
    base: Annotated[Count, option("B", "The base; for a net, by default the best.")] = None,
    sequence: Annotated[
        Text, option("NAME", "sobol, faure or niederreiter; by default the best.")
    ] = None,
    block: Annotated[Count, option("I", "Which block of the sequence, from 0.")] = None,
    no_scramble: Annotated[bool, flag("--no-scramble", "Leave a net unscrambled.")] = False,
    batch_size: Annotated[Count, option("N", "The runs of one batch.")] = None,
    batches: Annotated[Count, option("N", "How many batches, in place of --runs.")] = None,
    growth: Annotated[Count, option("A", "How much finer each golden stage's grid is.")] = None,
    hierarchical: Annotated[
        bool, flag("--hierarchical", "Put each new run in the emptiest part of its cell.")
    ] = False,
    order: Annotated[
        Text, option("ORDER", "The model for correlations: 1, 2 or quadratic.")
    ] = None,
    threshold: Annotated[float | None, option("R", "The correlation to get under (0.05).")] = None,
    method: Annotated[Text, option("NAME", "The search: gradient or genetic.")] = None,
    optimize: Annotated[
        Text, option("[WHAT]", "maximin (if bare), maxpro, discrepancy or correlation.")
    ] = None,
    budget: Annotated[Count, option("STEPS", "The length of a search.")] = None,
    centered: Annotated[
        bool, flag("--centered", "Put points in the middle of their cells.")
    ] = False,
    constraints: Constraints = None,
    replicates: Annotated[
        Count, option("N", "Make N independent copies, so that a mean has a standard error.")
    ] = None,
    ends: Annotated[bool, flag("--ends", "Put a run at each end of every range.")] = False,
    correlations: Annotated[
        list[str] | None,
        option("A,B=R", "A rank correlation to give two factors. May be repeated.", "--correlate"),
    ] = None,
    responses: Responses = None,
    seed: Seed = None,
    output: Output = None,
    format: Format = None,
    digits: Digits = None,
    force: Force = False,
    quiet: Quiet = False,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: SheetName = None,
) -> None:
    """Build a design, as CSV on stdout. Its claims go to stderr.

    \b
    FAMILY    What it is                    Its options
    oa        orthogonal array              --levels [--strength|--resolution] [--runs]
    lhd       Latin hypercube               --runs [--strength]
    sliced    sliced Latin hypercube        --sizes, or --runs --slices
    bisliced  sliced by row and by column   --rows --columns --runs
    crossed   sliced in many directions     --shape --runs [--names]
    coupled   Latin at each level           --runs [--strength]
    nested    layers, each inside the next  --sizes [--base], or --extend --runs
    net       (t, m, s)-net                 --runs or --sizes [--base] [--sequence]
    sfflhd    batch-sequential design       --batch-size [--batches] [--growth]
    strong    from a strong array           --base [--strength 2+] [--runs]
    olhd      exactly uncorrelated          --runs
    nolh      nearly orthogonal             [--runs] [--order] [--threshold]

    \b
    Examples:
      graticule build lhd --factors 4 --runs 20 --optimize maximin --seed 1
      graticule build oa --factors 5 --levels 4
      graticule build sliced --factors factors.csv --sizes 6,6,8 --response yield -o plan.xlsx
      graticule build lhd --factors factors.csv --runs 30 --constraint "inlet <= outlet"
    """  # noqa: D301
    given = dict(locals())
    from graticule.cli.building import run

    run(**given)
