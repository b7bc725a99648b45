"""Grow a Latin hypercube that already exists."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from graticule.algebra.steps.permutations import free_cells, jittered, shuffled
from graticule.checking.coding import as_matrix, in_unit_cube
from graticule.core.arguments import MAX_ENTRIES, check_size, whole
from graticule.core.cells import cells_of
from graticule.core.claims import GridClaim, Latin
from graticule.core.design import Design, assemble, derivable
from graticule.core.draws import Seed
from graticule.core.errors import Impossible, InvalidArgument
from graticule.core.families import NestedDesign, NestedLHD, typed
from graticule.core.groups import Groups, beside
from graticule.core.inference import holds_of_each, is_latin
from graticule.core.provenance import StepDraws
from graticule.core.rules import Guarantee, Rule, call
from graticule.core.scopes import Each
from graticule.core.values import Floats, Integers

EXTENSION = Rule(
    "extension",
    "A count showed that no two old runs share a cell, on their own grid or on the new one. The "
    "new runs take the cells that are left.",
)


def extend(design: Design | ArrayLike, runs: int, *, rng: Seed = None) -> NestedLHD:
    """Add runs to a Latin hypercube, so that it is Latin on the new total of ``runs`` too.

    The old runs come first, unchanged, and keep their claims. They are a layer of the result, as
    are their own layers if those are Latin. Their other groupings are kept, without the new runs.

    Parameters
    ----------
    design
        A design, or your own array of points in [0, 1) with a row for each run.
    runs
        The new total. A multiple of the old one always works. Another does if no two old runs
        share one of its cells; `nested_lhd` arranges that in advance.
    rng
        Places the new runs. They are uniform on the cube if the old ones were uniform and claimed
        to be Latin, and ``runs`` is a multiple of their number.

    Returns
    -------
    NestedLHD
        The old runs and then the new ones. The old runs are a layer, and the whole is the last.

    Raises
    ------
    Impossible
        If two old runs share a cell of the new grid. It names them, and totals that work.
    InvalidArgument
        If the design is not a Latin hypercube in continuous columns, or already has ``runs`` runs
        or more.

    See Also
    --------
    add_runs : Adds any number of runs to any design or plan.
    nested_lhd : Plans all the sizes in advance.

    Notes
    -----
    The result is uniform if the design is and ``runs`` is a multiple of its runs. The new runs are
    only Latin, so the whole does not inherit a strength.

    References
    ----------
    Qian, P. Z. G. (2009). Nested Latin hypercube designs. Biometrika 96, 957-970. The nested
    structure of the result.

    The manual, "Growing a design: Adding runs" (docs/growing.md).

    Examples
    --------
    >>> import graticule as gr
    >>> gr.extend([[0.1, 0.9], [0.6, 0.3]], 6, rng=1)
    <NestedLHD: 6 runs x 2 factors; Latin; each of 2 layers (2, 6 runs): Latin>
    """
    old, runs = _coordinates(design), whole("runs", runs)
    old_runs, factors = old.shape
    if runs <= old_runs:
        raise InvalidArgument(
            f"runs is the new total, so must be more than the {old_runs} there are, not {runs}."
        )
    check_size(runs, factors)
    draws = StepDraws(rng, design.provenance if isinstance(design, Design) else None)
    if shared := _shared_cell(cells_of(old.T, old_runs)):
        raise InvalidArgument(
            f"only a Latin hypercube can be extended, and {shared} of {old_runs}."
        )
    taken = cells_of(old.T, runs)
    if runs % old_runs and (shared := _shared_cell(taken)):
        below = runs - runs % old_runs
        totals = [below, below + old_runs]
        raise Impossible(
            f"no Latin hypercube of {runs} runs holds these {old_runs}: {shared} of {runs}. "
            f"Any multiple of {old_runs} works.",
            [{"runs": total} for total in totals if old_runs < total <= MAX_ENTRIES // factors],
        )

    new = jittered(shuffled(free_cells(taken, runs), draws), runs, draws)
    layers = Groups.of("layer", [*_latin_layers(design), np.arange(old_runs), np.arange(runs)])
    given = design if isinstance(design, Design) else None
    extended = assemble(
        Design,
        np.concatenate([old.T, new], axis=1).T,
        groups=beside(layers, given.groups if given else ()),
        guarantees=[*EXTENSION.gives(Latin(), Each(Latin(), layers)), *_kept(design, layers)],
        recipe=[
            *(given.recipe if given else [f"an array of {old_runs} runs"]),
            call("extend", runs=runs, rng=rng),
        ],
        uniform=given is not None
        and given.uniform
        and given.provenance.independent_columns
        and is_latin(given)
        and runs % old_runs == 0,
        provenance=draws.provenance,
    )
    return typed(NestedLHD, extended)


def _coordinates(design: Design | ArrayLike) -> Floats:
    if isinstance(design, Design) and any(design.levels):
        column = next(column for column, levels in enumerate(design.levels) if levels)
        raise InvalidArgument(
            f"only continuous factors can be extended, and column {column} is discrete. "
            "refine(array) makes a Latin hypercube of an array."
        )
    return in_unit_cube(as_matrix(design))


def _shared_cell(cells: Integers) -> str:
    """Name two runs that share a cell, if any do. ``cells`` has a row for each factor."""
    for column, row in enumerate(cells):
        counts = np.bincount(row)
        if counts.max() > 1:
            first, second = np.flatnonzero(row == counts.argmax())[:2]
            return f"in column {column}, runs {first} and {second} share cell {row[first]}"
    return ""


def _latin_layers(design: Design | ArrayLike) -> list[Integers]:
    """A nested design's layers, short of the whole, if its claims make them Latin."""
    if not isinstance(design, NestedDesign):
        return []
    layers = design.grouping("layer")
    latin = holds_of_each(Latin(), layers, design.claims, design.runs, design.factors)
    return [rows for rows in layers if latin and rows.size < design.runs]


def _kept(design: Design | ArrayLike, layers: Groups) -> Iterator[Guarantee]:
    """The old guarantees, now said of the old runs, except those that say a layer is Latin."""
    if not isinstance(design, Design):
        return
    repeated = [Latin(), Each(Latin(), layers.select(np.arange(len(layers) - 1)))]
    old_runs = layers.select([len(layers) - 2])
    for guarantee in derivable(design):
        claim = guarantee.claim
        if claim not in repeated:
            said = Each(claim, old_runs) if isinstance(claim, GridClaim) else claim
            yield Guarantee(said, guarantee.rule)
