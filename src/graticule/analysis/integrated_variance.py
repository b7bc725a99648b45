"""The default emulator's RIMSE, updated as runs are added while its parameters are held.

The variance at the integration points needs a triangular solve for each. New runs add rows to the
Cholesky factor and to those solves, and leave the old rows as they were.
"""

from typing import NamedTuple

import numpy as np

from graticule.analysis.likelihood import Tuning, covariances
from graticule.core.values import Floats

_STEP = 8
"""The runs that are added at once, whatever the batch size."""


class _Solves(NamedTuple):
    """For some runs: their Cholesky factor, and its solve of their covariances with the points."""

    features: Floats
    root: Floats
    blocks: tuple[Floats, ...]
    """The solve's rows, as they were added."""
    explained: Floats
    """Each point's sum of their squares: the variance that the runs take away."""


class IntegratedVariance:
    """The mean of the variance that a Gaussian process predicts at some points.

    It remembers its last solves, to save time. The result never depends on that, to the last bit:
    the runs of the tuning are always taken at once, and the later ones `_STEP` at a time.
    """

    def __init__(self, points: Floats) -> None:
        self._points = points
        self._last: tuple[Tuning, float, _Solves] | None = None

    def of(self, features: Floats, tuning: Tuning, jitter: float) -> float:
        """For standardised responses, with the noise. ``jitter`` is added to that of the runs."""
        solves = _Solves(features[:0], np.empty((0, 0)), (), np.zeros(len(self._points)))
        if self._last is not None and self._last[:2] == (tuning, jitter):
            known = self._last[2]
            if np.array_equal(known.features, features[: len(known.features)]):
                solves = known
        self._last = None
        for runs in range(tuning.runs, len(features) + 1, _STEP):
            solves = self._extended(solves, features[:runs], tuning, jitter)
        self._last = tuning, jitter, solves
        explained = self._extended(solves, features, tuning, jitter).explained
        variance, *_, noise = np.exp(tuning.parameters)
        return float(np.maximum(variance + noise - explained, 0).mean())

    def _extended(self, old: _Solves, features: Floats, tuning: Tuning, jitter: float) -> _Solves:
        """The solves for ``features``, which start with those of ``old``."""
        from scipy.linalg import blas, cholesky, solve_triangular

        if not len(new := features[len(old.features) :]):
            return old
        parameters = np.array(tuning.parameters)
        own, block = (covariances(parameters, new, each) for each in (new, self._points))
        own[np.diag_indices_from(own)] += np.exp(parameters[-1]) + jitter
        across = covariances(parameters, new, old.features)
        if old.blocks:
            across = solve_triangular(old.root, across.T, lower=True, check_finite=False).T
            own -= across @ across.T
            ends = np.cumsum([len(each) for each in old.blocks])
            for weights, each in zip(np.hsplit(across, ends[:-1]), old.blocks, strict=True):
                block -= weights @ each
        corner = cholesky(own, lower=True, check_finite=False)
        # Transposed, the solve is in place.
        block = blas.dtrsm(1, corner, block.T, side=1, lower=1, trans_a=1, overwrite_b=1).T
        root = np.block([[old.root, np.zeros(across.T.shape)], [across, corner]])
        explained = old.explained + np.einsum("ij,ij->j", block, block)
        return _Solves(features, root, (*old.blocks, block), explained)
