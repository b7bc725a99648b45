"""The command line, as whole processes."""

from pathlib import Path

from tests.benchmarks.harness import Case, Process

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"


def process(*arguments):
    return lambda scale: Process(*arguments)


def build_sliced(name, factors):
    return Case(
        f"`graticule build sliced`, 20 runs, {name}",
        process("-m", "graticule", "build", "sliced", "--sizes", "6,6,8", "--factors", factors),
        "`import numpy`",
        process("-c", "import numpy"),
        target=4,
        scales=(1,),
    )


CASES = [
    build_sliced("4 factors", "4"),
    build_sliced("the borehole factors", EXAMPLES / "borehole.csv"),
    build_sliced("mixed factors", EXAMPLES / "kiln.csv"),
]
