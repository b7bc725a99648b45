"""Independent copies of a design, whose spread gives a mean its standard error.

No count on the points can show that copies are independent, and many operations end it. So a design
keeps a fingerprint of its copies as they were drawn, and they are independent only while it fits.
"""

import warnings
from collections.abc import Callable
from typing import Any, TypeVar, cast, overload

import attrs
import numpy as np

from graticule.algebra.group_by import group_by
from graticule.algebra.permute_rows import permute_rows
from graticule.algebra.stack import stack
from graticule.algebra.steps.independence import (
    REPLICATE,
    independent_copies,
    with_independent_copies,
)
from graticule.core.arguments import check_size, whole
from graticule.core.design import Design, as_one_step
from graticule.core.draws import RandomDraws, Seed
from graticule.core.errors import InvalidArgument
from graticule.core.families import derive, parts
from graticule.core.provenance import StepDraws, independent
from graticule.core.real_units import PlanLike, design_of, is_plan
from graticule.core.rules import call

P = TypeVar("P", bound=PlanLike)


@overload
def replicate(build: Callable[[Any], Design], copies: int, *, rng: Seed = None) -> Design: ...
@overload
def replicate(build: Callable[[Any], P], copies: int, *, rng: Seed = None) -> P: ...
def replicate(
    build: Callable[[Any], Design | PlanLike], copies: int, *, rng: Seed = None
) -> Design | PlanLike:
    """Independent results of a recipe, one above another, so that a mean has a standard error.

    Parameters
    ----------
    build
        Takes a NumPy `Generator`, to pass as ``rng`` to each of its random steps, and returns a
        design or a plan.
    copies
        How many times to call it. A standard error needs two, and eight is a good number.
    rng
        A seed or generator. More copies from one seed begin with the same ones.

    Returns
    -------
    Design or Plan
        The copies are the sets of its grouping "replicate", and each keeps its claims. They stay
        independent through `assign`, `permute_rows`, `group_by`, saving and exporting. After any
        step that moves their points, such as `interleave` or `optimize`, there is no standard
        error: take such steps inside ``build``.

    Raises
    ------
    InvalidArgument
        If ``build`` returns anything else, or results with different factors.

    Warns
    -----
    UserWarning
        If the copies are not independent, as when ``build`` has a seed of its own. They are
        stacked all the same, and give no standard error.

    See Also
    --------
    estimate_means, analyze : Give the standard error and an interval.
    stack : Puts any designs one above another.

    References
    ----------
    The manual, "Analysing results: Standard errors" (docs/analysis.md).

    Examples
    --------
    >>> import graticule as gr
    >>> design = gr.replicate(lambda rng: gr.latin_hypercube(16, 3, rng=rng), 8, rng=1)
    >>> design
    <Design: 128 runs x 3 factors; strength 1 on 16 levels; each of 8 replicates (16 runs): Latin>
    >>> low, high = gr.estimate_means(design, design.points.prod(axis=1)).interval
    >>> low < 1 / 8 < high
    True
    """
    copies, draws = whole("copies", copies), StepDraws(rng)
    if not callable(build):
        raise InvalidArgument(
            "build must be a function of rng, such as lambda rng: latin_hypercube(16, 3, rng=rng), "
            f"not a {type(build).__name__}."
        )
    source = draws.source.generator if isinstance(draws.source, RandomDraws) else draws.source
    results, designs, all_random = [], [], True
    for _ in range(copies):
        before = _position(source)
        results.append(build(source))
        designs.append(design := design_of(results[-1], "what build returns"))
        check_size(design.runs * copies, design.factors)
        if _real_units(results[-1]) != _real_units(results[0]):
            raise InvalidArgument("build must give the same factors and constraints each time.")
        all_random &= bool(design.provenance.streams) or _position(source) != before

    stacked = stack(designs, name=REPLICATE)
    streams = (*stacked.provenance.streams, *draws.provenance.streams)
    step = call("replicate", copies=copies, rng=rng)
    stacked = as_one_step(stacked, step, attrs.evolve(stacked.provenance, streams=streams))
    if all_random and independent(design.provenance for design in designs):
        stacked = with_independent_copies(stacked)
    if copies > 1 and independent_copies(stacked) is None:
        warnings.warn(
            "the copies have the same runs or share random numbers, so they give no standard "
            "error. Each must come from a random recipe, all of whose steps draw from its rng.",
            stacklevel=2,
        )
    if is_plan(first := results[0]):
        return cast(PlanLike, attrs.evolve(cast(Any, first), design=stacked))
    return stacked


def _position(source: object) -> str:
    """What changes when a generator is used. SciPy's engines spawn from one, and do not draw."""
    if not isinstance(source, np.random.Generator):
        return ""
    return repr((source.bit_generator.state, source.bit_generator.seed_seq))


def _real_units(result: object) -> object:
    """A plan's factors, and those of its constraints that can be compared."""
    if not is_plan(result):
        return None
    texts = [each for each in getattr(result, "constraints", ()) if isinstance(each, str)]
    return result.factors, texts


def copy_by_copy(design: Design, step: Callable[[Design], Design]) -> Design:
    """A design after a ``step`` is taken on each of its independent copies alone.

    The runs keep their order and their groupings. The only claims are those that the copies give.
    """
    copies, labels = design.grouping(REPLICATE), design.labels()
    before: list[Design] = []
    for part in parts(design, REPLICATE):
        copy: Design = part
        for name in [name for name in labels if name not in (REPLICATE, *part.labels())]:
            if (own := labels[name][part.rows]).max() >= 0:  # Its sets reach across the copies.
                copy = group_by(copy, name, np.where(own < 0, cast(Any, None), own))
        before.append(copy)
    after = [step(copy) for copy in before]
    if all(new is old for new, old in zip(after, before, strict=True)):
        return with_independent_copies(design)
    together = permute_rows(stack(after, name=REPLICATE), np.argsort(copies.members))
    result = derive(
        Design,
        design,
        f"in each replicate: {'; '.join(after[0].recipe[len(before[0].recipe) :])}",
        points=together.points,
        levels=together.levels,
        guarantees=together.guarantees,
        uniform=together.uniform,
    )
    return with_independent_copies(result)
