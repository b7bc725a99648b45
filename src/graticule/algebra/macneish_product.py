"""Multiply the levels of two arrays."""

import itertools
from collections.abc import Sequence

import numpy as np

from graticule.algebra.product import crossed_structure
from graticule.algebra.steps.strengths import centres, lowest_strength
from graticule.algebra.unions import Known
from graticule.core.arguments import check_size, instance
from graticule.core.claims import Strength
from graticule.core.design import assemble
from graticule.core.families import OrthogonalArray, typed
from graticule.core.provenance import Provenance, independent
from graticule.core.rules import Guarantee, Rule, joined_recipe

MACNEISH = Rule(
    "macneish-product",
    "Each level of the product is a pair of levels, one from each array. So the count in a cell "
    "is the product of the two arrays' counts (MacNeish 1922, Bush 1952).",
)


def macneish_product(first: OrthogonalArray, second: OrthogonalArray) -> OrthogonalArray:
    """Multiply the runs and the levels of two arrays, on as many columns as both have.

    This gives arrays whose number of levels is not a prime power, such as 6, 10 or 12.

    Parameters
    ----------
    first, second
        Any arrays. The extra columns of the wider one are dropped.

    Returns
    -------
    OrthogonalArray
        It has a run for each pair of their runs. In each column, level i of ``first`` and level j
        of ``second`` become level i * s + j, where ``second`` has s levels. It has the lower of the
        two strengths.

    Raises
    ------
    InvalidArgument
        If either is not an array.
    TooLarge
        If the result is past the size limit.

    See Also
    --------
    product : Crosses two designs, keeping the columns of both.
    orthogonal_array : Chooses a construction from the sizes that you need.

    References
    ----------
    Hedayat, A. S., Sloane, N. J. A. and Stufken, J. (1999). Orthogonal Arrays: Theory and
    Applications. Springer, New York.

    Examples
    --------
    >>> import graticule as gr
    >>> gr.macneish_product(gr.bose(3), gr.bose(4))
    <OrthogonalArray: 144 runs x 4 factors; strength 2 on 12 levels>
    """
    instance("first", first, OrthogonalArray)
    instance("second", second, OrthogonalArray)
    shared = range(min(first.factors, second.factors))
    return product_on(first, shared, second, shared)


def product_on(
    first: OrthogonalArray, left: Sequence[int], second: OrthogonalArray, right: Sequence[int]
) -> OrthogonalArray:
    """The product in which the arrays' first columns go to the places ``left`` and ``right``."""
    factors = max(itertools.chain(left, right)) + 1
    check_size(first.runs * second.runs, factors)
    small = np.min_scalar_type(max(first.levels) * max(second.levels))
    symbols = np.zeros((factors, first.runs, second.runs), dtype=small)
    levels = [1] * factors
    for column, place in enumerate(left):
        symbols[place], levels[place] = first.symbols[:, column, None], first.levels[column]
    for column, place in enumerate(right):
        symbols[place] *= second.levels[column]
        symbols[place] += second.symbols[:, column].astype(small)
        levels[place] *= second.levels[column]

    def crossed(ours: Known, theirs: Known) -> tuple[Guarantee, ...]:
        strength = lowest_strength([(ours, first), (theirs, second)], factors)
        return MACNEISH.gives(*[Strength(strength, levels)] * (strength > 0))

    groups, guarantees = crossed_structure(first, second, crossed)
    provenances = [first.provenance, second.provenance]
    result = assemble(
        OrthogonalArray,
        centres(symbols.reshape(factors, -1).T, levels),
        levels=levels,
        groups=groups,
        guarantees=guarantees,
        recipe=joined_recipe("macneish_product", [first.recipe, second.recipe]),
        uniform=first.uniform and second.uniform and independent(provenances),
        provenance=Provenance.of_parts(provenances),
    )
    return typed(OrthogonalArray, result)
