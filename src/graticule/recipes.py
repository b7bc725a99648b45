"""The families of the five papers, each as a few public calls. Copy one, and change a step.

The library's own functions, such as `sliced_lhd`, are faster paths over the same steps. With the
same seed the two may give different designs, but their designs have the same distribution. For
`sequential` they have only the claims in common.
"""

import bisect
import itertools
import math
from collections.abc import Sequence

import graticule as gr


def strength_two(levels: int, factors: int, *, rng: gr.Seed = None) -> gr.LatinHypercube:
    """Tang's Latin hypercube of ``levels**2`` runs, as `latin_hypercube` with ``strength=2``.

    Parameters
    ----------
    levels
        The levels on which any two factors are stratified.
    factors
        The number of factors: up to ``levels + 1``, if ``levels`` is a prime power.
    rng
        A seed, a NumPy `Generator` or a `Draws`, which all the steps share.

    Returns
    -------
    LatinHypercube
        It has strength 2, and every run is uniform.

    Raises
    ------
    Impossible, NoKnownConstruction
        If `orthogonal_array` has no array of this size.

    See Also
    --------
    graticule.latin_hypercube : The library's own function.
    graticule.scramble, graticule.refine : The main steps.

    References
    ----------
    Tang, B. (1993). Orthogonal array-based Latin hypercubes. Journal of the American Statistical
    Association 88, 1392-1397.

    Examples
    --------
    >>> strength_two(3, 4, rng=1)
    <LatinHypercube: 9 runs x 4 factors; Latin; strength 2 on 3 levels>
    """
    rng = gr.as_draws(rng)
    array = gr.scramble(gr.orthogonal_array(factors, levels, runs=levels**2), rng=rng)
    return gr.refine(gr.permute_rows(array, rng=rng), rng=rng)


def sliced(sizes: Sequence[int], factors: int, *, rng: gr.Seed = None) -> gr.SlicedLHD:
    """Slices of any sizes, as `sliced_lhd`: Qian's for one size, and Xu et al.'s for two.

    Parameters
    ----------
    sizes
        The runs in each slice.
    factors
        The number of factors.
    rng
        A seed, a NumPy `Generator` or a `Draws`, which all the steps share.

    Returns
    -------
    SlicedLHD
        The whole and each slice are Latin, and every run is uniform.

    Raises
    ------
    InvalidArgument
        If there is no size, or one is not a whole number from 1.

    See Also
    --------
    graticule.sliced_lhd : The library's own function.
    graticule.stack, graticule.interleave : The main steps.

    References
    ----------
    Qian, P. Z. G. (2012). Sliced Latin hypercube designs. Journal of the American Statistical
    Association 107, 393-399.

    Xu, J., He, X., Duan, X. and Wang, Z. (2018). Sliced Latin hypercube designs for computer
    experiments with unequal batch sizes. IEEE Access 6.

    Examples
    --------
    >>> sliced([3, 5], 2, rng=1)
    <SlicedLHD: 8 runs x 2 factors; Latin; each of 2 slices (3, 5 runs): Latin>
    """
    rng = gr.as_draws(rng)
    slices = [gr.latin_hypercube(runs, factors, rng=rng) for runs in sizes]
    return gr.interleave(gr.stack(slices), rng=rng)


def crossed(
    slice_runs: int, shape: Sequence[int], factors: int, *, rng: gr.Seed = None
) -> gr.LatinHypercube:
    """A table of slices, as `crossed_lhd`. With two directions it is Zhou et al.'s design.

    Parameters
    ----------
    slice_runs
        The runs in each slice.
    shape
        The number of indices in each direction. The slices are in row-major order.
    factors
        The number of factors.
    rng
        A seed, a NumPy `Generator` or a `Draws`, which all the steps share.

    Returns
    -------
    LatinHypercube
        Each slice is Latin, and so are the slices that share an index in any one direction.

    Raises
    ------
    InvalidArgument
        If ``slice_runs`` or ``factors`` is not a whole number from 1.

    See Also
    --------
    graticule.crossed_lhd : The library's own function.
    graticule.group_by, graticule.interleave : The main steps.

    References
    ----------
    Zhou, Q., Jin, T., Qian, P. Z. G. and Zhou, S. (2016). Bi-directional sliced Latin hypercube
    designs. Statistica Sinica 26, 653-674.

    Examples
    --------
    >>> crossed(2, [2, 3], 4, rng=1).row_slices[0]
    <SlicedSlice: 6 runs x 4 factors; Latin; each of 3 slices (2 runs): Latin>
    """
    rng = gr.as_draws(rng)
    names = ["row", "column", *(f"direction{n}" for n in range(3, len(shape) + 1))][: len(shape)]
    slices = [gr.latin_hypercube(slice_runs, factors, rng=rng) for _ in range(math.prod(shape))]
    design: gr.Design = gr.stack(slices)
    for direction, name in enumerate(names):
        index = design.labels()["slice"] // math.prod(shape[direction + 1 :]) % shape[direction]
        design = gr.group_by(design, name, index)
    return gr.interleave(design, over=names, rng=rng)


def multisliced(
    slice_runs: int, splits: Sequence[int], factors: int, *, rng: gr.Seed = None
) -> gr.LatinHypercube:
    """Slices inside blocks inside larger blocks, as `multisliced_lhd`.

    Parameters
    ----------
    slice_runs
        The runs in each slice.
    splits
        How many parts each split makes, starting from the whole. The last gives the slices.
    factors
        The number of factors.
    rng
        A seed, a NumPy `Generator` or a `Draws`, which all the steps share.

    Returns
    -------
    LatinHypercube
        Every block and every slice is Latin too.

    Raises
    ------
    InvalidArgument
        If ``slice_runs`` or ``factors`` is not a whole number from 1.

    See Also
    --------
    graticule.multisliced_lhd : The library's own function.
    graticule.group_by, graticule.interleave : The main steps.

    References
    ----------
    Xie, H., Xiong, S., Qian, P. Z. G. and Wu, C. F. J. (2014). General sliced Latin hypercube
    designs. Statistica Sinica 24, 1239-1256.

    Examples
    --------
    >>> multisliced(2, [2, 3], 4, rng=1).blocks()[0]
    <SlicedSlice: 6 runs x 4 factors; Latin; each of 3 slices (2 runs): Latin>
    """
    rng = gr.as_draws(rng)
    names = ["sub" * depth + "block" for depth in range(len(splits) - 1)]
    slices = [gr.latin_hypercube(slice_runs, factors, rng=rng) for _ in range(math.prod(splits))]
    design: gr.Design = gr.stack(slices)
    for depth, name in enumerate(names):
        index = design.labels()["slice"] // math.prod(splits[depth + 1 :])
        design = gr.group_by(design, name, index)
    return gr.interleave(design, over=names, rng=rng)


def nested(sizes: Sequence[int], factors: int, *, rng: gr.Seed = None) -> gr.Design:
    """Latin hypercubes inside one another, as `nested_lhd`, whose limits on ``sizes`` apply.

    Parameters
    ----------
    sizes
        The runs of each layer, increasing. Each should divide the next, except at one step.
    factors
        The number of factors.
    rng
        A seed, a NumPy `Generator` or a `Draws`, which all the steps share.

    Returns
    -------
    Design
        Its layers are its first runs, and within those limits each is Latin.

    Raises
    ------
    InvalidArgument
        If the sizes do not increase.

    See Also
    --------
    graticule.nested_lhd : The library's own function.
    graticule.extend, graticule.interleave : The main steps.

    References
    ----------
    Qian, P. Z. G. (2009). Nested Latin hypercube designs. Biometrika 96, 957-970.

    Examples
    --------
    >>> [layer.claims[0] for layer in nested([2, 4, 7], 3, rng=1).layers] == [gr.Latin()] * 3
    True
    """
    rng = gr.as_draws(rng)
    design = gr.latin_hypercube(sizes[0], factors, rng=rng)
    for runs in sizes[1:]:
        if runs % design.runs == 0:
            design = gr.extend(design, runs, rng=rng)
        else:
            added = gr.latin_hypercube(runs - design.runs, factors, rng=rng)
            design = gr.interleave(gr.stack([design, added], name="part"), by="part", rng=rng)
    return gr.group_by(design, "layer", [bisect.bisect(sizes, run) for run in range(design.runs)])


def nested_mixed(
    sequence: gr.DigitalSequence,
    exponents: Sequence[int],
    categorical: Sequence[int] = (),
    *,
    rng: gr.Seed = None,
) -> gr.Design:
    """Haaland and Qian's nested nets of ``base**m`` runs, with some columns made categorical.

    Parameters
    ----------
    sequence
        A digital sequence, such as ``faure(3)``. It is scrambled first.
    exponents
        The m of each layer, increasing.
    categorical
        The columns to coarsen to as many levels as the base.
    rng
        A seed, a NumPy `Generator` or a `Draws`, which all the steps share.

    Returns
    -------
    Design
        It has a layer for each exponent, if there are two or more. Every run is uniform.

    Raises
    ------
    InvalidArgument
        If an exponent is repeated, or a column is not there.

    See Also
    --------
    graticule.nested_net : Builds all the layers at once.
    graticule.add_layer, graticule.coarsen : The main steps.

    References
    ----------
    Haaland, B. and Qian, P. Z. G. (2010). An approach to constructing nested space-filling designs
    for multi-fidelity computer experiments. Statistica Sinica 20, 1063-1075.

    Examples
    --------
    >>> nested_mixed(gr.faure(3), [2, 3], [0], rng=1).layers[0].levels
    (3, None, None)
    """
    design = gr.net(gr.scramble(sequence, rng=rng), exponents[0])
    for m in exponents[1:]:
        design = gr.add_layer(design, sequence.base**m)
    return gr.coarsen(design, sequence.base, columns=categorical) if categorical else design


def sequential(
    batch_size: int, factors: int, batches: int, growth: int, *, rng: gr.Seed = None
) -> gr.Design:
    """Duan et al.'s batches, with every claim of `sfflhd`, at the sizes that have their array.

    Parameters
    ----------
    batch_size
        The runs in a batch, L. An OA(L^2, factors + 1, L, 2) must be known, as it is when L is a
        prime power that is at least ``factors``.
    factors
        The number of factors, from 2.
    batches
        The number of batches.
    growth
        How many times finer a grid becomes once it is full. The batch size should be a power of it.
    rng
        A seed, a NumPy `Generator` or a `Draws`, which all the steps share.

    Returns
    -------
    Design
        It has a grouping "batch". Unlike the result of `sfflhd`, it has no next batch.

    Raises
    ------
    Impossible, NoKnownConstruction
        If `orthogonal_array` has no array of this size.

    See Also
    --------
    graticule.sfflhd : The library's own function.
    graticule.shifted_copies, graticule.take_free_levels : The main steps.

    References
    ----------
    Duan, W., Ankenman, B. E., Sanchez, S. M. and Sanchez, P. J. (2017). Sliced full factorial-based
    Latin hypercube designs as a framework for a batch sequential design algorithm. Technometrics.

    Examples
    --------
    >>> sequential(3, 3, batches=3, growth=3, rng=1)
    <LatinHypercube: 9 runs x 3 factors; Latin; ...each of 3 batches (3 runs): Latin...>
    """
    rng, runs, levels, span = gr.as_draws(rng), batch_size * batches, batch_size, batch_size
    array = gr.scramble(gr.orthogonal_array(factors + 1, levels, runs=levels**2), rng=rng)
    array = gr.slice_by(array, 0, name="batch")
    array = gr.permute_rows(array, array.grouping("batch").members)
    vectors = itertools.product([0], [0], *[range(levels)] * (factors - 2))
    while True:
        needed = itertools.islice(vectors, math.ceil(runs / array.runs))
        cells = gr.shifted_copies(array, needed, modulo=span)
        cells = gr.first_runs(cells, min(runs, cells.runs))
        design = gr.take_free_levels(cells, growth=growth, rng=rng)
        if design.runs == runs:
            return design
        levels, span = levels * growth, growth
        array, vectors = gr.coarsen(design, levels), itertools.product(range(span), repeat=factors)


def nearly_orthogonal(
    runs: int, factors: int, *, budget: int = 20_000, rng: gr.Seed = None
) -> gr.LatinHypercube:
    """A plain search for MacCalman et al.'s design. `nolh` needs far fewer runs and steps.

    Parameters
    ----------
    runs, factors
        The size of the design.
    budget
        How many moves to try.
    rng
        A seed, a NumPy `Generator` or a `Draws`, which all the steps share.

    Returns
    -------
    LatinHypercube
        A centred design, with the lowest second-order correlation that the search found.

    Raises
    ------
    InvalidArgument
        If there are fewer than two runs, or a count is not a whole number.

    See Also
    --------
    graticule.nolh : The library's own function.
    graticule.optimize, graticule.max_correlation : The main steps.

    References
    ----------
    MacCalman, A. D., Vieira, H. and Lucas, T. (2017). Second-order nearly orthogonal Latin
    hypercubes for exploring stochastic simulations. Journal of Simulation 11, 137-150.

    Examples
    --------
    >>> gr.max_correlation(nearly_orthogonal(15, 2, budget=500, rng=1), order=2) < 0.3
    True
    """
    rng = gr.as_draws(rng)
    start = gr.center(gr.latin_hypercube(runs, factors, rng=rng))
    return gr.optimize(start, lambda x: gr.max_correlation(x, order=2), budget=budget, rng=rng)
