"""Main, squared and two-factor effects, by least squares.

Each term's column is scaled so that its coefficient is its effect, as `Effect` defines it.
"""

import itertools
import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from graticule.checking.metrics.model_terms import MAX_TERMS, Order
from graticule.core.cells import BELOW_ONE, cells_of
from graticule.core.errors import TooLarge
from graticule.core.values import Floats
from graticule.factors.distributed import Distributed
from graticule.factors.kinds import Categorical, Factor

_KINDS = (
    "main effects",
    "squares",
    "two-factor effects",
    "the two-factor effects of categories with three levels or more",
)
"""The kinds of term, in the order in which a polynomial takes them on."""

MAX_ENTRIES = 2**25
"""The most numbers in a regression's matrix."""

_KINDS_OF_ORDER = {1: 1, "quadratic": 2, 2: 4}
_ALIASED = 1e-4
"""A term is aliased if earlier terms give its column to within this share of its spread."""

_EXACT = 1e-11
_MOST_INFLATION = 2
"""More terms cost little if they multiply the main effects' variances by no more than this."""


@attrs.frozen
class Effect:
    """One term of the polynomial that `analyze` fits, in the units of the response.

    A main effect is the change from a factor's low end to its high end, with the other factors at
    their middles (or means, if constrained); ``glaze=tin`` is the change from a category's first
    level. A square, ``a^2``, is the average at the two ends less the value at the middle. A
    two-factor effect, ``a*b``, is half the change in one's effect as the other goes from low to
    high. All are read from the polynomial, and not from runs at those values.

    Attributes
    ----------
    name
        The term, as above.
    factors
        The names of the factors in it: one for a main effect, and otherwise two.
    estimate
        Its size, or NaN if it is aliased with the terms before it.
    standard_error
        The usual least-squares one, or NaN if there are no residual degrees of freedom. It assumes
        that the residuals are independent noise of constant variance.
    aliases
        The terms that are left out because these runs cannot distinguish them from it. Any effect
        that they have is counted in its estimate.
    """

    name: str
    factors: tuple[str, ...]
    estimate: float
    standard_error: float
    aliases: tuple[str, ...] = ()


class Regression(NamedTuple):
    """A fitted polynomial.

    Attributes
    ----------
    left_out
        In words, the kinds of term that the factors have and it lacks.
    could_fit_all
        Whether no order was asked for, and there are enough runs for the highest.
    fit
        Its leave-one-out R^2, or NaN.
    """

    effects: tuple[Effect, ...]
    left_out: tuple[str, ...]
    could_fit_all: bool
    fit: float


class Contrast(NamedTuple):
    """A main effect's name, its factor, and its value in each run."""

    name: str
    factor: Factor
    column: Floats


def ends_of(factor: Factor, points: Floats) -> tuple[float, float]:
    """The low and high values of an ordered factor, which for a distribution hold 90% of it."""
    if not isinstance(factor, Distributed):
        low, high = factor.to_real([0, BELOW_ONE])
    else:
        low, high = factor.to_real([0.05, 0.95])
        if low == high:
            low, high = factor.to_real([points.min(), points.max()])
    return float(low), float(high)


def on_own_scale(factor: Factor, points: Floats, ends: tuple[float, float]) -> Floats:
    """An ordered factor's values, or their logarithms, with its ``ends`` at 0 and 1."""
    if factor.steps is None and not isinstance(factor, Distributed):
        return points
    scale = np.log if getattr(factor, "log", False) else np.asarray
    low, high = scale(ends)
    return np.asarray((scale(factor.to_real(points)) - low) / ((high - low) or 1), np.float64)


def contrasts_of(factors: Sequence[Factor], points: Floats) -> Iterator[Contrast]:
    """A contrast for each factor that varies.

    A categorical factor has one for each of its levels that was run, except the first.
    """
    for factor, column in zip(factors, points.T, strict=True):
        name = f"`{factor.name}`" if set(factor.name) & set("*^=") else factor.name
        if isinstance(factor, Categorical):
            cells = cells_of(column, factor.levels)
            present = np.unique(cells)
            for level in present[1:]:
                centred = (cells == level) - 1 / present.size
                yield Contrast(f"{name}={factor.values[level]}", factor, centred)
        elif np.ptp(column):
            yield Contrast(
                name, factor, on_own_scale(factor, column, ends_of(factor, column)) - 0.5
            )


def regression(
    factors: Sequence[Factor],
    points: Floats,
    values: Floats,
    order: Order | None,
    constrained: Collection[str] = (),
) -> Regression:
    """The polynomial of an ``order``, or by default the one that `analyze` describes.

    In products, a ``constrained`` factor is measured from its mean. The middle of its range may be
    on the edge of the region or outside it, where the other factors' effects are poorly known.
    """
    runs, mains = len(values), list(contrasts_of(factors, points))
    counts = _counts(mains)
    most = min(MAX_TERMS, MAX_ENTRIES // runs)
    within_limits = sum(total <= most for total in itertools.accumulate(counts))
    if within_limits < (least := _KINDS_OF_ORDER[order or 1]):
        raise TooLarge(
            f"{sum(counts[:least]):,} terms are too many to fit to {runs:,} runs: the limit is "
            f"{most:,}.{' Leave out order.' * (least > 1)}"
        )
    terms = [term for kind in range(within_limits) for term in _terms(mains, kind)]
    columns = np.empty((runs, len(terms)), order="F")
    centred = [
        each.column - each.column.mean() * (each.factor.name in constrained) for each in mains
    ]
    for column, term in zip(columns.T, terms, strict=True):
        first, last = term[0], term[-1]
        if len(term) == 1:
            column[:] = mains[first].column
        elif first == last:
            column[:] = 4 * mains[first].column ** 2
        else:
            column[:] = 2 * centred[first] * centred[last]
    columns -= columns.mean(axis=0)

    sizes = list(itertools.accumulate(counts[:within_limits]))
    independent = _independent(columns if order is None else columns[:, : sizes[least - 1]])
    fits = {least: _least_squares(columns, independent[: sizes[least - 1]], values)}
    for kinds in range(least + 1, len(sizes) + 1) if order is None else ():
        chosen = independent[: sizes[kinds - 1]]
        if not counts[kinds - 1] or not fits[least].kept.size or runs < _runs_for(1 + chosen.sum()):
            continue
        fit = _least_squares(columns, chosen, values)
        before = fits[least].variances
        is_cheap = np.mean(fit.variances[: before.size] / before) <= _MOST_INFLATION
        if is_cheap or all(fit.fit >= smaller.fit for smaller in fits.values()):
            fits[kinds] = fit
    kinds = max(fits)
    fit, names = fits[kinds], [_name(mains, term) for term in terms]

    effects = [
        Effect(names[at], tuple(mains[main].factor.name for main in term), math.nan, math.nan)
        for at, term in enumerate(terms[: sizes[kinds - 1]])
    ]
    for row, (at, aliased) in enumerate(zip(fit.kept, _aliases(columns, fit.kept), strict=True)):
        effects[at] = attrs.evolve(
            effects[at],
            estimate=float(fit.estimates[row]),
            standard_error=fit.noise * math.sqrt(fit.variances[row]),
            aliases=tuple(names[other] for other in np.flatnonzero(aliased) if other != at),
        )
    left_out = [kind for kind in range(kinds, len(_KINDS)) if counts[kind]]
    return Regression(
        tuple(effects),
        tuple(_KINDS[kind] for kind in left_out if kind < 3 or 2 not in left_out),
        order is None and within_limits == len(_KINDS) and sum(counts) < runs,
        fit.fit,
    )


def _runs_for(coefficients: int) -> int:
    """The fewest runs that leave a fifth as residual degrees of freedom, after this many terms."""
    return int(coefficients + max(1, coefficients // 4))


def _is_category(main: Contrast) -> bool:
    return isinstance(main.factor, Categorical) and main.factor.levels > 2


def _terms(mains: Sequence[Contrast], kind: int) -> list[tuple[int, ...]]:
    """The terms of one of the `_KINDS`, each as the main effects of which it is the product."""
    if kind == 0:
        return [(at,) for at in range(len(mains))]
    if kind == 1:
        return [
            (at, at)
            for at, main in enumerate(mains)
            if not isinstance(main.factor, Categorical) and main.factor.levels != 2
        ]
    return [
        (at, later)
        for (at, main), (later, other) in itertools.combinations(enumerate(mains), 2)
        if main.factor is not other.factor
        and (_is_category(main) or _is_category(other)) == (kind == 3)
    ]


def _counts(mains: Sequence[Contrast]) -> list[int]:
    """How many terms there are of each kind, without listing the products."""
    categories = Counter(main.factor.name for main in mains if _is_category(main))
    simple = math.comb(len(mains) - categories.total(), 2)
    pairs = math.comb(len(mains), 2) - sum(math.comb(count, 2) for count in categories.values())
    return [len(mains), len(_terms(mains, 1)), simple, pairs - simple]


def _name(mains: Sequence[Contrast], term: tuple[int, ...]) -> str:
    names = [mains[at].name for at in term]
    return f"{names[0]}^2" if term[1:] == term[:1] else "*".join(names)


def _independent(columns: Floats) -> NDArray[np.bool_]:
    """Whether each centred column adds anything to those before it, by Gram and Schmidt."""
    runs, count = columns.shape
    needed = np.maximum(_ALIASED * np.linalg.norm(columns, axis=0), _EXACT)
    # One QR factorisation is far quicker, and is right up to the first column that adds nothing.
    basis, triangle = np.linalg.qr(columns[:, : runs - 1])
    found = int(np.cumprod(np.abs(triangle.diagonal()) > needed[: runs - 1]).sum())
    independent = np.arange(count) < found
    for at in range(found, count):
        if found == basis.shape[1]:
            break
        rest = columns[:, at]
        for _ in range(2):  # Once is not enough to keep the basis orthogonal.
            rest = rest - basis[:, :found] @ (rest @ basis[:, :found])
        if (size := np.linalg.norm(rest)) > needed[at]:
            basis[:, found], independent[at] = rest / size, True
            found += 1
    return independent


class _LeastSquares(NamedTuple):
    """The ``kept`` columns' coefficients, and their variances if the noise were 1."""

    kept: NDArray[np.intp]
    estimates: Floats
    variances: Floats
    noise: float
    fit: float


def _least_squares(columns: Floats, chosen: NDArray[np.bool_], values: Floats) -> _LeastSquares:
    """The fit of the first columns, of which ``chosen`` marks those that are not aliased."""
    runs, kept = len(values), np.flatnonzero(chosen)
    if kept.size == runs - 1 < chosen.size:  # Which terms were left out would decide the rest.
        return _LeastSquares(kept[:0], values[:0], values[:0], math.nan, math.nan)
    centred = values - values.mean() if np.ptp(values) else np.zeros(runs)
    basis, triangle = np.linalg.qr(columns[:, kept])
    inverse = np.linalg.inv(triangle)
    estimates = inverse @ (centred @ basis)
    residuals, total = centred - basis @ (centred @ basis), float(np.linalg.norm(centred))
    if np.linalg.norm(residuals) < _EXACT * total:
        residuals[:] = 0
    estimates[np.abs(estimates) < _EXACT * total / math.sqrt(runs)] = 0
    spare = runs - 1 - kept.size
    noise = float(np.linalg.norm(residuals)) / math.sqrt(spare) if spare else math.nan

    unexplained, fit = 1 - 1 / runs - np.square(basis).sum(axis=1), math.nan
    if total and unexplained.min() > math.sqrt(_EXACT):
        fit = 1 - float(np.square(residuals / unexplained / total).sum())
    return _LeastSquares(kept, estimates, np.square(inverse).sum(axis=1), noise, fit)


def _aliases(columns: Floats, kept: NDArray[np.intp]) -> NDArray[np.bool_]:
    """For each kept column, the columns that are combinations of it and the other kept ones."""
    basis, triangle = np.linalg.qr(columns[:, kept])
    sizes, inside = np.linalg.norm(columns, axis=0), basis.T @ columns
    is_combination = np.linalg.norm(columns - basis @ inside, axis=0) <= _ALIASED * sizes
    parts = np.abs(np.linalg.solve(triangle, inside)) * sizes[kept, None]
    aliased: NDArray[np.bool_] = (parts > 10 * _ALIASED * sizes) & is_combination & (sizes > _EXACT)
    return aliased
