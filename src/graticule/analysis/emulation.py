"""Emulators: the default Gaussian process, and estimates of any emulator's error."""

import copy
import inspect
import math
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any, Literal, Protocol, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike

from graticule.analysis.likelihood import Tuning, tuning_for
from graticule.constructions.latin import latin_hypercube
from graticule.core.arguments import whole
from graticule.core.cells import cells_of, place
from graticule.core.errors import InvalidArgument, TooLarge
from graticule.core.values import Floats
from graticule.extras import needs_extra
from graticule.factors.kinds import Categorical, Factor
from graticule.runtime.blas import one_blas_thread

MAX_KERNEL_ENTRIES = 2**27
"""The default emulator's limit on runs squared, times features."""

_INTEGRATION_POINTS = 4096


class Emulator(Protocol):
    """A regressor in scikit-learn's style. RIMSE also needs ``predict(x, return_std=True)``."""

    def fit(self, features: Any, responses: Any, /) -> object:
        """Learn from one row of features for each response."""

    def predict(self, features: Any, /) -> Any:
        """The predicted response for each row."""


EmulatorChoice: TypeAlias = Emulator | Literal["gp"] | None
"""A regressor to copy and fit, "gp" for `gaussian_process`, or None to fit nothing."""


def gaussian_process(features: int) -> Emulator:
    """The default emulator: scikit-learn's Gaussian process, with a Gaussian (RBF) kernel.

    It has a length scale for each feature and a noise term, all found by maximum likelihood from
    one fixed start, so the same data always give the same fit.

    Parameters
    ----------
    features
        The number of columns that it will be fitted to. In a study, a categorical factor has one
        for each level, and any other factor has one.

    Returns
    -------
    Emulator
        A ``GaussianProcessRegressor`` that is not yet fitted. Its bounds suit features from 0 to 1.

    Raises
    ------
    InvalidArgument
        If ``features`` is not a whole number from 1.
    MissingExtra
        If scikit-learn, from the ``study`` extra, is not installed.

    See Also
    --------
    leave_one_out_errors : Estimates the error of a fitted emulator.
    run : Fits it after each batch.

    References
    ----------
    Sacks, J., Welch, W. J., Mitchell, T. J. and Wynn, H. P. (1989). Design and analysis of computer
    experiments. Statistical Science 4, 409-423.

    Duan, W., Ankenman, B. E., Sanchez, S. M. and Sanchez, P. J. (2017). Sliced full factorial-based
    Latin hypercube designs as a framework for a batch sequential design algorithm. Technometrics.

    Examples
    --------
    >>> gaussian_process(2).kernel
    1**2 * RBF(length_scale=[0.5, 0.5]) + WhiteKernel(noise_level=0.01)
    """
    with needs_extra("study"):
        from sklearn.gaussian_process import GaussianProcessRegressor, kernels

    smooth = kernels.RBF(np.full(whole("features", features), 0.5), (0.02, 100))
    kernel = kernels.ConstantKernel(1, (0.01, 1e4)) * smooth + kernels.WhiteKernel(0.01, (1e-8, 1))
    emulator: Emulator = GaussianProcessRegressor(kernel, normalize_y=True)
    return emulator


def check_emulator(emulator: EmulatorChoice) -> None:
    """Refuse what cannot be an emulator, before any run is spent."""
    if isinstance(emulator, str) and emulator == "gp":
        gaussian_process(1)
    elif emulator is not None and (
        isinstance(emulator, type)
        or not (hasattr(emulator, "fit") and hasattr(emulator, "predict"))
    ):
        raise InvalidArgument(
            "emulator must be 'gp', None, or an object with fit and predict methods, "
            f"not {emulator!r:.60}."
        )


def threads_for(emulator: EmulatorChoice) -> AbstractContextManager[None]:
    """One BLAS thread, unless the emulator is the user's own, which may never return."""
    return one_blas_thread() if isinstance(emulator, str | None) else nullcontext()


def features_of(factors: Sequence[Factor], points: Floats) -> Floats:
    """What an emulator sees of points in the unit cube.

    A continuous factor is its coordinate, an integer or stepped one the centre of its cell, and
    a categorical factor one column of 0 or 1 for each level.
    """
    columns = []
    for factor, column in zip(factors, points.T, strict=True):
        if factor.levels is None:
            columns.append(factor.to_unit(factor.to_real(column)) if factor.steps else column)
        elif isinstance(factor, Categorical):
            columns.append(cells_of(column, factor.levels)[:, None] == np.arange(factor.levels))
        else:
            columns.append(place(cells_of(column, factor.levels), factor.levels))
    return np.column_stack(columns).astype(float)


def feature_count(factors: Sequence[Factor]) -> int:
    """How many columns `features_of` gives."""
    return sum(each.levels if isinstance(each, Categorical) else 1 for each in factors)


def most_runs(features: int) -> int:
    """The most runs that the default emulator takes."""
    return math.isqrt(MAX_KERNEL_ENTRIES // features)


def _unfitted_copy(emulator: Emulator) -> Emulator:
    """A copy that has forgotten its data, so that a warm start cannot carry a held-out run."""
    with needs_extra("study"):
        from sklearn.base import clone
    try:
        return cast(Emulator, clone(emulator, safe=False))
    except (RuntimeError, AttributeError):  # It breaks scikit-learn's rules for parameters.
        return copy.deepcopy(emulator)


def process_for(features: Floats) -> Any:
    """The default emulator for these features, unless they are too many."""
    if len(features) > most_runs(features.shape[1]):
        raise TooLarge(
            f"{len(features):,} runs of {features.shape[1]} features are too many for the default "
            "Gaussian process. Go on with another emulator, or with emulator=None and a Budget."
        )
    return gaussian_process(features.shape[1])


def fitted(
    emulator: Emulator | Literal["gp"],
    features: Floats,
    responses: Floats,
    tuning: Tuning | None = None,
) -> Emulator:
    """A fitted copy of ``emulator``. The default one takes its parameters from any ``tuning``."""
    if not isinstance(emulator, str):
        own = _unfitted_copy(emulator)
        own.fit(features, responses)
        return own
    process = process_for(features)
    tuning = tuning or tuning_for(process, features, responses)
    usual = process.get_params(deep=False)
    process.set_params(kernel=process.kernel.clone_with_theta(tuning.parameters), optimizer=None)
    # With its usual settings back, a clone of it searches afresh, as cross-validation needs.
    return cast(Emulator, process.fit(features, responses).set_params(**usual))


def integration_points(factors: Sequence[Factor]) -> Floats:
    """The features of the points over which the RIMSE is a mean."""
    return features_of(factors, latin_hypercube(_INTEGRATION_POINTS, len(factors), rng=0).points)


def rimse(emulator: Emulator, factors: Sequence[Factor]) -> float | None:
    """The root of the mean variance that the emulator predicts (equation 7), if it predicts one."""
    parameters = inspect.signature(emulator.predict).parameters
    named = "return_std" in parameters
    if not named and not any(each.kind is each.VAR_KEYWORD for each in parameters.values()):
        return None
    grid = integration_points(factors)
    try:
        _, deviations = emulator.predict(grid, return_std=True)  # type: ignore[call-arg]
    except Exception:
        if named:
            raise
        return None  # A wrapper passed the keyword on, and it or the inner regressor balked.
    return root_mean_square(deviations)


def has_closed_form(emulator: Emulator) -> bool:
    """Whether its leave-one-out errors follow from its one fit."""
    with needs_extra("study"):
        from sklearn.gaussian_process import GaussianProcessRegressor
    return isinstance(emulator, GaussianProcessRegressor)


def leave_one_out_errors(emulator: Emulator, features: ArrayLike, responses: ArrayLike) -> Floats:
    """Each response minus its prediction from all the other runs.

    For scikit-learn's Gaussian process this is in closed form, with the fitted kernel, mean and
    scale held fixed. Any other emulator is cloned and fitted afresh once for each run.

    Parameters
    ----------
    emulator
        A regressor in scikit-learn's style. A Gaussian process must already be fitted to these
        runs.
    features
        A row for each run.
    responses
        A number for each run.

    Returns
    -------
    numpy.ndarray
        One error for each run.

    Raises
    ------
    InvalidArgument
        If there are fewer than two runs, the lengths differ, a value is masked, or a Gaussian
        process was not fitted to these features.
    MissingExtra
        If scikit-learn, from the ``study`` extra, is not installed.

    See Also
    --------
    LeaveOneOutPlateau : Stops a study when these errors stop falling.
    graticule.folds : Holds out a slice at a time.

    References
    ----------
    The manual, "Studies: The emulator" (docs/studies.md).

    Examples
    --------
    >>> from sklearn.linear_model import LinearRegression
    >>> x, y = [[0], [1], [2]], [0, 1, 4]
    >>> leave_one_out_errors(LinearRegression().fit(x, y), x, y).round(6)
    array([ 2., -1.,  2.])
    """
    from scipy.linalg import cho_solve, lapack

    x, y = np.asarray(features, dtype=float), np.asarray(responses, dtype=float)
    if np.ma.is_masked(features) or np.ma.is_masked(responses):
        raise InvalidArgument("leave out the runs that have masked values.")
    if y.ndim != 1 or len(y) < 2 or x.shape[:1] != y.shape:
        raise InvalidArgument(
            "there must be two responses or more, and a row of features for each."
        )
    if not has_closed_form(emulator):
        others = (np.arange(len(y)) != run for run in range(len(y)))
        guesses = [fitted(emulator, x[kept], y[kept]).predict(x[~kept]) for kept in others]
        return np.asarray(y - np.reshape(guesses, y.shape), dtype=float)
    process: Any = emulator
    if not np.array_equal(getattr(emulator, "X_train_", ()), x):
        raise InvalidArgument("the Gaussian process must be fitted to these features first.")
    weights = cho_solve((process.L_, True), y - y.mean() * process.normalize_y)
    inverse_root, _ = lapack.dtrtri(process.L_, lower=True)
    errors: Floats = weights / np.square(inverse_root).sum(axis=0)
    return errors


def root_mean_square(values: ArrayLike) -> float:
    """One figure for a set of errors."""
    return float(np.sqrt(np.mean(np.square(values))))
