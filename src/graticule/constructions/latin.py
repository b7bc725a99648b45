"""Latin hypercubes, plain or based on an orthogonal array."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from graticule.algebra.consequences import without_redundant
from graticule.algebra.refine import TANG
from graticule.algebra.steps.spreading import taken_in_turn
from graticule.core.arguments import check_size, whole
from graticule.core.cells import cells_of_centres, fine_cell, place
from graticule.core.claims import Latin
from graticule.core.design import as_one_step, assemble
from graticule.core.draws import Draws, RandomDraws, Seed
from graticule.core.errors import InvalidArgument
from graticule.core.families import LatinHypercube
from graticule.core.provenance import StepDraws
from graticule.core.rules import Rule, call
from graticule.core.values import Floats, Integers
from graticule.runtime.chunks import chunks
from graticule.runtime.threads import in_parallel

PERMUTATIONS = Rule(
    "latin-permutations",
    "Each column is a permutation of the cells (McKay, Beckman and Conover 1979).",
)


def latin_hypercube(
    runs: int, factors: int, *, strength: int = 1, levels: int | None = None, rng: Seed = None
) -> LatinHypercube:
    """A random Latin hypercube, every run of which is uniform on the cube.

    Parameters
    ----------
    runs
        The number of runs. Each factor is cut into as many cells, and has one run in each.
    factors
        The number of factors.
    strength
        With a strength t above 1, any t factors are also stratified jointly. That needs an
        orthogonal array OA(runs, factors, s, t), such as one of q^t runs and up to q + 1 factors
        for a prime power q.
    levels
        The levels s of that array. By default, the largest s for which s^t divides ``runs``.
    rng
        A seed, a NumPy `Generator` or a `Draws`; by default, fresh entropy.

    Returns
    -------
    LatinHypercube
        Each point lies at random in its cell. `center` moves it to the centre.

    Raises
    ------
    Impossible
        If no such array exists. It names sizes that work.
    NoKnownConstruction
        If the array may exist, but no construction here gives it.
    InvalidArgument
        If a count is not a whole number from 1, or ``levels`` is given with strength 1.
    TooLarge
        If the design would be past the size limit.

    See Also
    --------
    optimize : Spreads the runs apart, keeping the claims.
    sliced_lhd, nested_lhd : Latin hypercubes with Latin parts.
    assign : Puts a design in real units.

    References
    ----------
    McKay, M. D., Beckman, R. J. and Conover, W. J. (1979). A comparison of three methods for
    selecting values of input variables in the analysis of output from a computer code.
    Technometrics 21, 239-245.

    Tang, B. (1993). Orthogonal array-based Latin hypercubes. Journal of the American Statistical
    Association 88, 1392-1397. Strength 2 and more.

    Examples
    --------
    >>> import graticule as gr
    >>> gr.latin_hypercube(8, 3, rng=1)
    <LatinHypercube: 8 runs x 3 factors; Latin>
    >>> gr.latin_hypercube(16, 5, strength=2, rng=1)
    <LatinHypercube: 16 runs x 5 factors; Latin; strength 2 on 4 levels>
    """
    runs, factors = whole("runs", runs), whole("factors", factors)
    check_size(runs, factors)
    draws = StepDraws(rng)
    if whole("strength", strength) > 1:
        shape = {"runs": runs, "factors": factors, "strength": min(strength, factors)}
        design = _from_array(runs, factors, shape["strength"], levels, draws)
        return as_one_step(design, call("latin_hypercube", **shape, levels=levels, rng=rng))
    if levels is not None:
        raise InvalidArgument("levels applies only to a strength of 2 or more.")
    points = draws.offsets((factors, runs))
    blocks = (points[chunk] for chunk in chunks(factors, runs, "latin draws"))
    drawn = ((block, draws.permutations(len(block), runs)) for block in blocks)
    in_parallel(lambda each: place(each[1], runs, each[0]), drawn, points.size)
    return assemble(
        LatinHypercube,
        points.T,
        guarantees=PERMUTATIONS.gives(Latin()),
        recipe=[call("latin_hypercube", runs=runs, factors=factors, rng=rng)],
        uniform=True,
        provenance=draws.provenance,
    )


def _from_array(
    runs: int, factors: int, strength: int, levels: int | None, draws: StepDraws
) -> LatinHypercube:
    """``refine(permute_rows(scramble(array)))``, from the same draws, with no design between."""
    from graticule.constructions.arrays.selection import finest_array, orthogonal_array

    if levels is None:
        array = finest_array(runs, factors, strength)
    else:
        array = orthogonal_array(factors, levels, strength=strength, runs=runs)
    each = array.levels
    guarantees = without_redundant([*TANG.gives(Latin()), *array.guarantees], runs, factors)
    recipe = [*array.recipe, *map(call, ("scramble", "permute_rows", "refine"))]
    symbols = cells_of_centres(array.points, np.array(each), np.min_scalar_type(max(each) - 1)).T
    del array  # The points can then take its memory.
    return assemble(
        LatinHypercube,
        _refined_columns(symbols, each, draws.source).T,
        guarantees=guarantees,
        recipe=recipe,
        uniform=True,
        provenance=draws.provenance,
    )


def _refined_columns(symbols: NDArray[Any], levels: tuple[int, ...], draws: Draws) -> Floats:
    """Relabel each row of ``symbols``, reorder the runs, and spread each level over its cell."""
    factors, runs = symbols.shape
    # A generator gives a few short columns at once as it would in turn. Other sources may not.
    together = isinstance(draws, RandomDraws) and len(set(levels)) == 1
    blocks = chunks(factors, runs) if together else [slice(at, at + 1) for at in range(factors)]
    labels = [draws.permutations(len(symbols[block]), levels[block.start]) for block in blocks]
    order = draws.permutations(1, runs)[0]
    points = draws.offsets((factors, runs))

    def refine_block(drawn: tuple[slice, Integers, Integers]) -> None:
        block, own, ranks = drawn
        # It is quicker to reorder the cells' parts than to relabel every run.
        ranks = ranks.take(own + own.shape[1] * np.arange(len(own))[:, None], axis=0)
        ranks += fine_cell(own, ranks.shape[2], 0)[:, :, None]
        place(taken_in_turn(ranks, symbols[block].take(order, axis=1)), runs, points[block])

    drawn = (
        (block, own, draws.permutations(own.size, runs // own.shape[1]))
        for block, own in zip(blocks, labels, strict=True)
    )
    in_parallel(refine_block, drawn, points.size)
    return points
