"""Sliced Latin hypercubes whose slices have any sizes: fast paths over `interleave`'s steps."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from graticule.algebra.steps.any_sizes import MATCHED_OVERLAPS, matched_pools
from graticule.algebra.steps.permutations import (
    DrawPools,
    independent_columns,
    picked,
    sliced_cells,
)
from graticule.algebra.steps.two_sizes import TWO_SIZES, paired_pools
from graticule.constructions.sliced.equal import equal_sliced_lhd
from graticule.core.arguments import check_size, whole, wholes
from graticule.core.claims import Latin
from graticule.core.design import assemble
from graticule.core.draws import Seed
from graticule.core.errors import InvalidArgument
from graticule.core.families import SlicedLHD
from graticule.core.groups import Groups
from graticule.core.provenance import StepDraws
from graticule.core.rules import Rule, call
from graticule.core.scopes import Each
from graticule.core.values import Floats


def sliced_lhd(sizes: Iterable[int], factors: int, *, rng: Seed = None) -> SlicedLHD:
    """A Latin hypercube whose slices have the given ``sizes``, and are each Latin too.

    One distinct size gives `equal_sliced_lhd`, two give `two_size_sliced_lhd`, and more give
    `any_size_sliced_lhd`.

    Parameters
    ----------
    sizes
        The runs in each slice.
    factors
        The number of factors.
    rng
        A seed, a NumPy `Generator` or a `Draws`; by default, fresh entropy.

    Returns
    -------
    SlicedLHD
        The slices are consecutive runs, in the order of ``sizes``. The whole is Latin, as is each
        slice, and so are all the slices of one size together (a pool). Every run is uniform on the
        cube.

    Raises
    ------
    InvalidArgument
        If a size or a count is not a whole number from 1.
    TooLarge
        If the design would be past the size limit, or past the limits of the construction for these
        sizes.

    See Also
    --------
    interleave : Makes your own Latin slices Latin together.
    bisliced_lhd : Slices in rows and columns.
    estimate_means, folds : Use the slices in an analysis.

    Notes
    -----
    With unequal sizes, the least common multiple of a pool's runs and the total may be at most
    2^46. Beyond that, two cells can overlap too narrowly to hold a float safely. Any design of up
    to 2^23 runs is within it. The same limit applies to `nested_lhd`, where one size does not
    divide the next.

    References
    ----------
    Qian, P. Z. G. (2012). Sliced Latin hypercube designs. Journal of the American Statistical
    Association 107, 393-399. Slices of equal size.

    Xu, J., He, X., Duan, X. and Wang, Z. (2018). Sliced Latin hypercube designs for computer
    experiments with unequal batch sizes. IEEE Access 6. Slices of two sizes.

    Examples
    --------
    >>> import graticule as gr
    >>> design = gr.sliced_lhd([8, 8, 8], factors=3, rng=1)
    >>> design
    <SlicedLHD: 24 runs x 3 factors; Latin; each of 3 slices (8 runs): Latin>
    >>> gr.sliced_lhd([3, 5, 7], factors=3, rng=1).slices[1].rows
    array([3, 4, 5, 6, 7])
    """
    sizes = wholes("sizes", sizes)
    match len(set(sizes)):
        case 1:
            return equal_sliced_lhd(sizes[0], len(sizes), factors, rng=rng)
        case 2:
            return two_size_sliced_lhd(sizes, factors, rng=rng)
        case _:
            return any_size_sliced_lhd(sizes, factors, rng=rng)


def two_size_sliced_lhd(sizes: Iterable[int], factors: int, *, rng: Seed = None) -> SlicedLHD:
    r"""The sliced Latin hypercube of Xu et al. (2018), whose slices have two different sizes.

    Parameters
    ----------
    sizes
        The runs in each slice. There must be exactly two distinct sizes, in any order.
    factors
        The number of factors.
    rng
        A seed, a NumPy `Generator` or a `Draws`; by default, fresh entropy.

    Returns
    -------
    SlicedLHD
        The slices are consecutive runs, in the order of ``sizes``. The whole is Latin, as is each
        slice, and so are all the slices of one size together (a pool). Every run is uniform on the
        cube.

    Raises
    ------
    InvalidArgument
        If ``sizes`` does not have exactly two distinct values.
    TooLarge
        If the design would be past the size limit, or its cells would overlap in intervals narrower
        than 2^-46.

    See Also
    --------
    sliced_lhd : Chooses the construction for any sizes.

    References
    ----------
    Xu, J., He, X., Duan, X. and Wang, Z. (2018). Sliced Latin hypercube designs for computer
    experiments with unequal batch sizes. IEEE Access 6.

    The manual, "Where we depart from the papers: Xu et al." (docs/departures.md).

    Examples
    --------
    >>> import graticule as gr
    >>> design = gr.two_size_sliced_lhd([6, 6, 8], factors=3, rng=1)
    >>> print(*design.claims, sep="\n")
    Latin
    each of 3 slices (6, 8 runs): Latin
    each of 2 pools (8, 12 runs): Latin
    """
    sizes, factors = checked_request(sizes, factors)
    pools = pool_sizes(sizes)
    if len(pools) != 2:
        raise InvalidArgument(
            f"sizes must have exactly two distinct values, not {len(pools)}. "
            "sliced_lhd(sizes, factors) takes any."
        )
    step = call("two_size_sliced_lhd", sizes=sizes, factors=factors, rng=rng)
    return _from_pools(sizes, factors, paired_pools(pools), rng, TWO_SIZES, step)


def any_size_sliced_lhd(sizes: Iterable[int], factors: int, *, rng: Seed = None) -> SlicedLHD:
    """A sliced Latin hypercube with slices of any sizes, and every run uniform on the cube.

    The cost is linear in the runs, for a given number of distinct sizes.

    Parameters
    ----------
    sizes
        The runs in each slice.
    factors
        The number of factors.
    rng
        A seed, a NumPy `Generator` or a `Draws`; by default, fresh entropy.

    Returns
    -------
    SlicedLHD
        The slices are consecutive runs, in the order of ``sizes``. The whole is Latin, as is each
        slice, and so are all the slices of one size together (a pool). Every run is uniform on the
        cube.

    Raises
    ------
    InvalidArgument
        If a size or a count is not a whole number from 1.
    TooLarge
        If the design would be past the size limit, the runs times the number of distinct sizes are
        more than 2^26, or cells would overlap in intervals narrower than 2^-46.

    See Also
    --------
    sliced_lhd : Uses the published constructions for one or two sizes, and this one for more.

    References
    ----------
    The manual, "How the designs are constructed: Slices of any sizes" (docs/methods.md).

    Examples
    --------
    >>> import graticule as gr
    >>> gr.any_size_sliced_lhd([3, 5, 7, 11], factors=2, rng=1)
    <SlicedLHD: 26 runs x 2 factors; Latin; each of 4 slices (3, 5, 7, 11 runs): Latin>
    """
    sizes, factors = checked_request(sizes, factors)
    step = call("any_size_sliced_lhd", sizes=sizes, factors=factors, rng=rng)
    draw_pools = matched_pools(pool_sizes(sizes), factors)
    return _from_pools(sizes, factors, draw_pools, rng, MATCHED_OVERLAPS, step)


def checked_request(sizes: Iterable[int], factors: int) -> tuple[tuple[int, ...], int]:
    """The arguments of a construction that takes slice sizes."""
    sizes, factors = wholes("sizes", sizes), whole("factors", factors)
    check_size(sum(sizes), factors)
    return sizes, factors


def pool_sizes(sizes: Sequence[int]) -> list[int]:
    """The total runs of each pool (all the slices of one size), in order of first appearance."""
    return [size * count for size, count in Counter(sizes).items()]


def _from_pools(
    sizes: Sequence[int],
    factors: int,
    draw_pools: DrawPools,
    rng: Seed,
    rule: Rule,
    step: str,
) -> SlicedLHD:
    """The design whose pools come from ``draw_pools``, and are Latin with the whole by ``rule``."""
    draws = StepDraws(rng)
    runs, counts = sum(sizes), Counter(sizes)
    slices = Groups.consecutive("slice", sizes)
    size_of_run = np.repeat(slices.sizes, slices.sizes)
    members = [np.flatnonzero(size_of_run == size) for size in counts]

    def draw(count: int) -> Floats:
        columns = np.empty((count, runs))
        for rows, pool, shape in zip(
            members, draw_pools(count, draws.source), counts.items(), strict=True
        ):
            values = picked(pool, sliced_cells(*shape, count, draws))
            consecutive = rows[-1] - rows[0] < rows.size
            columns[:, slice(rows[0], rows[-1] + 1) if consecutive else rows] = values
        return columns

    guarantees = rule.gives(Latin(), Each(Latin(), slices))
    if 1 < len(counts) < len(sizes):
        guarantees += rule.gives(Each(Latin(), Groups.of("pool", members)))
    return assemble(
        SlicedLHD,
        independent_columns(runs, factors, draw),
        groups=[slices],
        guarantees=guarantees,
        recipe=[step],
        uniform=True,
        provenance=draws.provenance,
    )
