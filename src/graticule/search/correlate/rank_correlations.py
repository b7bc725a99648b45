"""Reorder each column toward given rank correlations, keeping every claim."""

import warnings
from collections.abc import Sequence
from typing import Any, cast

import attrs
import numpy as np

from graticule.core.claims import Claim
from graticule.core.design import derivable
from graticule.core.draws import Draws, Seed, draw_key
from graticule.core.errors import InvalidArgument
from graticule.core.families import derive
from graticule.core.provenance import StepDraws
from graticule.core.real_units import design_of, is_plan
from graticule.core.rules import call
from graticule.core.values import Floats, Integers
from graticule.search.budgets import as_budget
from graticule.search.correlate.targets import RankCorrelations, as_correlation_matrix
from graticule.search.optimize.moves import Moves, moves_for
from graticule.search.optimize.optimization import Optimised

NEAR_ENOUGH = 0.05
"""A rank correlation that ends farther than this from its target is warned of."""

_REACHED = 5e-4
_ROUNDS = 64
_STEPS_PER_COORDINATE = 2000
_DEFAULT_WORK, _STEP_OVERHEAD = 2 * 10**8, 50


class TargetMissed(UserWarning):
    """`correlate` left a rank correlation more than 0.05 from its target."""


def correlate(
    design: Optimised, matrix: RankCorrelations, *, budget: int | None = None, rng: Seed = None
) -> Optimised:
    """The same values in each column, reordered toward some rank correlations.

    The runs are first ordered like correlated normal scores, as far as the claims allow. A search
    then lowers the squared errors of Spearman's correlations, by the moves that `optimize` uses.
    Every claim is kept, and claims about pairs of columns leave little freedom.

    Parameters
    ----------
    design
        Any design, or a `Plan`. Runs that a plan has ``recorded``, and factors that its
        constraints name, do not change.
    matrix
        The rank correlations, with a row and a column for each factor; a data frame's are matched
        by name. Or a dict such as ``{("wind", "waves"): 0.7}``, by names or positions, where all
        other pairs are 0.
    budget
        How many moves to try. The default grows with the design, up to about a second of work.
    rng
        The same seed and budget give the same design.

    Returns
    -------
    Design or Plan
        Of the type of ``design``. The last line of its recipe says how near it came.

    Raises
    ------
    InvalidArgument
        If ``matrix`` is not a correlation matrix, or correlates a constant or constrained factor.
    TooLarge
        If there are more than 1,000 factors.

    Warns
    -----
    TargetMissed
        If a correlation ends more than 0.05 from its target. It names the worst pair.

    See Also
    --------
    optimize : Lowers all correlations, those of squares and products too.

    Notes
    -----
    Levels are ranked in the order of their list. `add_runs` and `optimize` know nothing of the
    targets, so call this again after them.

    References
    ----------
    Iman, R. L. and Conover, W. J. (1982). A distribution-free approach to inducing rank correlation
    among input variables. Communications in Statistics: Simulation and Computation 11, 311-334. The
    first ordering.

    The manual, "How the searches work: Rank correlations" (docs/searches.md).

    Examples
    --------
    >>> import graticule as gr
    >>> from scipy.stats import spearmanr
    >>> design = gr.correlate(gr.sliced_lhd([20, 20], 2, rng=1), [[1, 0.7], [0.7, 1]], rng=1)
    >>> print(f"{spearmanr(design.points).statistic:.2f}")
    0.70
    >>> design
    <SlicedLHD: 40 runs x 2 factors; Latin; each of 2 slices (20 runs): Latin>
    """
    start, steps = design_of(design), as_budget(budget)
    factors = design.factors if is_plan(design) else ()
    names = [factor.name for factor in factors] or [f"x{at}" for at in range(start.factors)]
    target = as_correlation_matrix(matrix, names)
    values = np.sort(start.points.T, axis=1)
    for column, factor in enumerate(factors):
        if not factor.invertible:  # Its runs may share a value without sharing a coordinate.
            values[column] = factor.to_real(values[column])
    scores = np.array([_rank_scores(row) for row in values])
    constrained = getattr(design, "constrained", ())
    free = _free_columns(scores, target, names, constrained)
    recorded = getattr(design, "recorded", None)
    search = _Search(
        [each.claim for each in derivable(start)],
        0 if recorded is None else len(recorded),
        free,
        scores,
        target,
    )
    draws = StepDraws(rng, start.provenance)
    points, errors = search.best(start.points, steps, draws)

    row, column = divmod(int(np.abs(errors).argmax()), len(errors))
    miss, wanted = abs(errors[row, column]), target[row, column]
    step = f"{call('correlate', budget=steps, rng=rng)}: rank correlations are within "
    step += f"{max(np.ceil(miss * 1000 - 1e-9), 1) / 1000:g} of their targets"
    step += ", among the factors that no constraint names" * bool(constrained)
    if miss > NEAR_ENOUGH:
        warnings.warn(
            f"the rank correlation of {names[row]} and {names[column]} is "
            f"{wanted + errors[row, column]:.2f}, not {wanted:g}. More runs, more levels or fewer "
            "claims about pairs of factors leave more freedom.",
            TargetMissed,
            stacklevel=2,
        )
    result = derive(
        type(start), start, step, points=points, uniform=False, provenance=draws.provenance
    )
    return cast(Optimised, attrs.evolve(cast(Any, design), design=result) if factors else result)


def _rank_scores(ascending: Floats) -> Floats:
    """Mid-ranks, centred and of length 1, so that a dot product is a rank correlation."""
    ranks = np.searchsorted(ascending, ascending) + np.searchsorted(ascending, ascending, "right")
    centred: Floats = ranks - float(ascending.size)
    return centred / (np.linalg.norm(centred) or 1)


def _free_columns(
    scores: Floats, target: Floats, names: Sequence[str], constrained: Sequence[str]
) -> Integers:
    """The columns that can be reordered. No other may be asked for a correlation."""
    free = []
    for column, name in enumerate(names):
        if scores[column].any() and name not in constrained:
            free.append(column)
        elif np.count_nonzero(target[column]) > 1:
            why = "is named by a constraint" if name in constrained else "has only one value"
            raise InvalidArgument(f"{name} {why}, so it cannot be given a correlation.")
    return np.array(free, dtype=np.int64)


@attrs.frozen
class _Search:
    claims: list[Claim]
    fixed_runs: int
    columns: Integers
    scores: Floats
    target: Floats

    def best(self, points: Floats, steps: int | None, draws: Draws) -> tuple[Floats, Floats]:
        """The points with the lowest squared errors that were seen, and those errors."""
        moves = self._moves(points)
        if self.columns.size < 2:
            return points, self._errors(moves)
        from graticule.search.correlate.rank_errors_kernel import lower_errors

        reordered = self._moves(_like_scores(moves, self._normal_scores(moves)))
        moves = min(moves, reordered, key=lambda each: float(np.sum(self._errors(each) ** 2)))
        errors, changes = self._errors(moves), np.zeros(len(self.target))
        best, lowest = moves.values.T.copy(), errors.copy()
        affordable = _DEFAULT_WORK // (self.columns.size + _STEP_OVERHEAD)
        steps = steps or min(_STEPS_PER_COORDINATE * points.size, affordable)
        stream, rounds = np.array([draw_key(draws)], dtype=np.uint64), min(_ROUNDS, steps)
        for number in range(rounds):
            if np.abs(lowest).max() < _REACHED:
                break
            # A small design has few moves, so every other round takes some that go uphill.
            slack = number % 2 * 200 / len(points) ** 3 * 0.85**number
            share = (steps + number) // rounds
            can_move = lower_errors(moves, self.scores, errors, changes, stream, share, slack)
            if np.sum(errors**2) < np.sum(lowest**2):
                best, lowest = moves.values.T.copy(), errors.copy()
            if not can_move:
                break
        return best, lowest

    def _moves(self, points: Floats) -> Moves:
        moves = moves_for(points, self.claims, self.fixed_runs)
        # Exchanges refer to each other by position, so they are kept all together or not at all.
        blocks = moves.blocks[: len(moves.blocks) * np.isin(moves.blocks[:, 0], self.columns).all()]
        return moves._replace(columns=self.columns, blocks=blocks)

    def _errors(self, moves: Moves) -> Floats:
        """How far each rank correlation of two free columns is above its target."""
        own = np.take_along_axis(self.scores, moves.ranks, axis=1)[self.columns]
        errors, among = np.zeros(self.target.shape), np.ix_(self.columns, self.columns)
        errors[among] = own @ own.T - self.target[among]
        np.fill_diagonal(errors, 0)
        return errors

    def _normal_scores(self, moves: Moves) -> Floats:
        """The free columns' normal scores, mixed so as to have the target rank correlations."""
        from scipy.special import ndtri

        normal = ndtri((moves.ranks[self.columns] + 0.5) / moves.ranks.shape[1])
        pearson = 2 * np.sin(np.pi / 6 * self.target[np.ix_(self.columns, self.columns)])
        return _power(pearson, 0.5) @ _power(np.corrcoef(normal), -0.5) @ normal  # type: ignore[no-any-return]


def _power(symmetric: Floats, exponent: float) -> Floats:
    eigenvalues, vectors = np.linalg.eigh(symmetric)
    return np.asarray(vectors * np.maximum(eigenvalues, 1e-12) ** exponent @ vectors.T)


def _like_scores(moves: Moves, scores: Floats) -> Floats:
    """Points in the order of ``scores``, among the runs that are free to swap in each column."""
    values, ranks = moves.values.copy(), moves.ranks.copy()
    runs = np.arange(values.shape[1])
    for column, wanted in zip(moves.columns.tolist(), scores, strict=True):
        # Runs of one team can swap if they share a cell of each cut that is tied to this column.
        keys = [moves.team_of, np.minimum(runs, moves.fixed_runs)]
        for rule in moves.rules.items[moves.rules.starts[column] : moves.rules.starts[column + 1]]:
            cuts = moves.partners.items[
                moves.partners.starts[rule] : moves.partners.starts[rule + 1]
            ]
            keys += [moves.cells[cut, ranks[moves.cut_columns[cut]]] for cut in cuts]
        sources, places = np.lexsort([ranks[column], *keys]), np.lexsort([wanted, *keys])
        values[column, places] = values[column, sources]
        ranks[column, places] = ranks[column, sources]
    return values.T
