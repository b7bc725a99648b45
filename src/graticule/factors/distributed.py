"""Factors that follow a SciPy distribution."""

from collections.abc import Iterable, Iterator
from typing import Any, Self

import attrs
import numpy as np
from numpy.typing import ArrayLike

from graticule.core.cells import BELOW_ONE
from graticule.core.errors import InvalidArgument
from graticule.core.values import Floats, Value
from graticule.factors.distribution_names import scipy_call, scipy_family, spellings
from graticule.factors.kinds import RARELY_GIVEN, Factor, as_real
from graticule.factors.scipy_copies import pickled_copy, restored

_ROUNDING = 2.0**-44
_LEAST_KEPT = 1e-9
_PROBES = (0.2137, 0.5813, 0.8461)
_PARAMETERIZATION = "parameterization"


def _as_arguments(arguments: Iterable[float]) -> tuple[float, ...]:
    return tuple(map(as_real, arguments))


def _as_keywords(keywords: Iterable[tuple[str, Any]]) -> tuple[tuple[str, float | str], ...]:
    return tuple(
        sorted(
            (str(name), str(value) if name == _PARAMETERIZATION else as_real(value))
            for name, value in keywords
        )
    )


@attrs.frozen(repr=False)
class NamedDistribution(Value):
    """A distribution of `scipy.stats` as its name and parameters, which a file can hold."""

    family: str
    arguments: tuple[float, ...] = attrs.field(converter=_as_arguments)
    keywords: tuple[tuple[str, float | str], ...] = attrs.field(converter=_as_keywords)

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read a text such as ``norm(10, scale=2)`` or ``normal(10, sd=2)``. None of it is run."""
        family, arguments, keywords = scipy_call(text)
        return cls(
            family, arguments, (_parameterization(scipy_family(family)) | {**keywords}).items()
        )

    def frozen(self) -> Any:
        """SciPy's object for it."""
        from scipy import stats

        if (family := scipy_family(self.family)) is None:
            raise InvalidArgument(f"scipy.stats has no distribution named {self.family!r:.60}.")
        keywords = dict(self.keywords)
        # Stable distributions have two, and SciPy's default is a setting that users change.
        has_choice = hasattr(family, _PARAMETERIZATION)
        choice = keywords.pop(_PARAMETERIZATION, "S1") if has_choice else None
        if choice not in (None, "S0", "S1"):
            raise InvalidArgument(f"parameterization must be S0 or S1, not {choice!r:.60}.")
        try:
            frozen = family(*self.arguments, **keywords)
        except TypeError:
            shapes = f"{family.shapes}, " if family.shapes else ""
            scale = ", scale" * isinstance(family, stats.rv_continuous)
            commas = " With decimal commas, put ; between the numbers." * (len(self.arguments) > 2)
            raise InvalidArgument(
                f"{self.family} takes ({shapes}loc{scale}), not {self}.{commas}"
            ) from None
        if has_choice:
            frozen.parameterization = choice
        return frozen

    def __repr__(self) -> str:
        shown = [f"{value:.15g}" for value in self.arguments]
        shown += [
            f"{name}={value if isinstance(value, str) else format(value, '.15g')}"
            for name, value in self.keywords
        ]
        return f"{self.family}({', '.join(shown)})"


def _parameterization(family: Any) -> dict[str, str]:
    """The keyword for a stable distribution that is not in SciPy's usual parameterization."""
    choice = getattr(family, _PARAMETERIZATION, "S1")
    return {} if choice == "S1" else {_PARAMETERIZATION: choice}


def _as_distribution(given: Any) -> Any:
    if isinstance(given, str):
        return NamedDistribution.parse(given)
    if isinstance(given, NamedDistribution):
        return given
    if not hasattr(given, "cdf") or not (hasattr(given, "ppf") or hasattr(given, "icdf")):
        raise InvalidArgument(
            f"distribution must be one of SciPy's, like scipy.stats.norm(10, 2), not {given!r:.60}."
        )
    from scipy import stats

    if isinstance(restored(given), stats.Normal) and np.ndim(given.mean()) == 0:
        return NamedDistribution(
            "norm", (float(given.mean()), float(given.standard_deviation())), ()
        )
    family = getattr(given, "dist", given)
    name = str(getattr(family, "name", ""))
    own = scipy_family(name)
    # A family made with other ends has the same class and name, and is not the same.
    if type(own) is type(family) and (own.a, own.b) == (family.a, family.b):
        keywords = getattr(given, "kwds", {}) | _parameterization(family)
        return NamedDistribution(name, getattr(given, "args", ()), keywords.items())
    return given


def _method(distribution: Any, *names: str) -> Any:
    """A method by its classic or its newer name, or None."""
    return next(
        (getattr(distribution, name) for name in names if hasattr(distribution, name)), None
    )


def _quantiles(distribution: Any, points: ArrayLike) -> Floats:
    inverse = _method(distribution, "ppf", "icdf")
    with np.errstate(all="ignore"):
        return np.asarray(inverse(np.asarray(points)), np.float64)


def _optional_bound() -> Any:
    converter = attrs.converters.optional(as_real)
    return attrs.field(default=None, converter=converter, kw_only=True, metadata=RARELY_GIVEN)


@attrs.frozen(repr=False)
class Distributed(Factor):
    """A factor with any SciPy distribution. A design's cells become cells of equal probability.

    Parameters
    ----------
    name, unit, ends, constraints
        As for every `Factor`.
    distribution
        A frozen distribution, a newer object such as ``Uniform(a=0, b=2)``, or a text such as
        ``"norm(10, 2)"``. Only the families that `scipy.stats` has by name, like ``norm``, compare
        by their parameters and can be saved.
    low, high
        If either is given, the distribution is truncated there: values beyond it are left out,
        and the rest keep their relative probabilities.

    Raises
    ------
    InvalidArgument
        If the distribution cannot be read, or has no probability from ``low`` to ``high``.

    See Also
    --------
    Continuous, assign

    Notes
    -----
    A text that SciPy could read has SciPy's meaning: ``uniform(2, 5)`` runs from 2 to 7, and
    ``gamma(2, 3)`` starts at 3. These everyday spellings are also read:

    - ``normal(5, 1)``, ``normal(mean=5, sd=1)`` and ``normal(5, variance=4)``. ``N(5, 4)`` is
      refused, since 4 may be the variance.
    - ``uniform(min=2, max=5)`` and ``U(2, 5)``, from 2 to 5.
    - ``lognormal(0, 1)``, with the mean and standard deviation of the logarithm.
    - ``triangular(1, 2, 4)`` and ``pert(1, 2, 4)``, with the least, the likeliest and the most.
    - ``exponential(rate=2)``, ``exponential(mean=0.5)``, ``weibull(shape=2, scale=3)`` and
      ``gamma(shape=2, rate=3)``. Programs differ on these, so the numbers need their names.
    - ``binomial(10, 0.3)``, ``poisson(lambda=3)``, ``beta(alpha=2, beta=5)``, ``student(4)``,
      ``chisquared(3)`` and ``gumbel(0, 1)``.

    With decimal commas, put semicolons between the numbers: ``normal(2,5; 0,1)``.

    An unscrambled net has a point at 0, where an unbounded distribution has no quantile, so
    scramble or centre it first.

    Examples
    --------
    >>> import graticule as gr
    >>> gr.Distributed("load", "norm(10, 2)").to_real([0.5])
    array([10.])
    >>> gr.Distributed("load", "normal(0, 1)", low=0).to_real([0, 0.5]).round(4)
    array([0.    , 0.6745])
    """

    distribution: Any = attrs.field(converter=_as_distribution)
    low: float | None = _optional_bound()
    high: float | None = _optional_bound()

    def __attrs_post_init__(self) -> None:
        try:
            median = _quantiles(self._scipy, 0.5)
        except TypeError:
            median = np.array(np.nan)
        if median.ndim or not np.isfinite(median):
            hint = spellings(getattr(self.distribution, "family", None))
            raise InvalidArgument(
                f"{self.name!r} needs one distribution with valid parameters, "
                f"not {self.distribution!r:.80}.{hint}"
            )

        if self._is_truncated:
            _, _, start, end = self._kept_part(self._scipy)
            if self.bounds[0] >= self.bounds[1] or not abs(end - start) > _LEAST_KEPT * abs(start):
                low, high = self._limits
                raise InvalidArgument(
                    f"{self.name!r} has no probability from {low:g} to {high:g} under "
                    f"{self.distribution!r:.80}, or too little to compute with."
                )
        if self.ends and not np.isfinite(self.bounds).all():
            raise InvalidArgument(f"{self.name!r} has no ends to reach. Give it a low and a high.")

    @property
    def _is_truncated(self) -> bool:
        return self.low is not None or self.high is not None

    @property
    def _limits(self) -> tuple[float, float]:
        return -np.inf if self.low is None else self.low, np.inf if self.high is None else self.high

    def _kept_part(self, distribution: Any) -> tuple[Any, Any, float, float]:
        """A tail's probability, its inverse, and that probability at each end of the range.

        The tail is the upper one where the range lies in it, which keeps small probabilities exact.
        """
        low, high = self._limits
        ends = np.array([np.nextafter(low, -np.inf), high])
        tail, inverse = distribution.cdf, _method(distribution, "ppf", "icdf")
        upper = _method(distribution, "sf", "ccdf"), _method(distribution, "isf", "iccdf")
        if tail(ends[0]) > 0.5 and all(upper):
            tail, inverse = upper
        start, end = tail(ends)
        return tail, inverse, float(start), float(end)

    @property
    def invertible(self) -> bool:
        """False for a discrete distribution, one of whose values may span many cells."""
        distribution = self._scipy
        back = distribution.cdf(_quantiles(distribution, _PROBES))
        return bool(np.allclose(back, _PROBES, 0, 1e-7))

    @property
    def bounds(self) -> tuple[float, float]:
        """The ends of its support, within any low and high."""
        low, high = self._scipy.support() if hasattr(self._scipy, "support") else (-np.inf, np.inf)
        return max(float(low), self._limits[0]), min(float(high), self._limits[1])

    @property
    def _scipy(self) -> Any:
        named = isinstance(self.distribution, NamedDistribution)
        return self.distribution.frozen() if named else self.distribution

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        own = self.distribution
        if not isinstance(own, NamedDistribution) and (copy := pickled_copy(own)) is not None:
            try:
                same = np.array_equal(_quantiles(copy, _PROBES), _quantiles(own, _PROBES))
            except (TypeError, ValueError, AttributeError):
                same = False
            if not same:
                raise InvalidArgument(
                    f"{self.name!r} cannot be pickled, because its distribution would come back "
                    "changed. Use one that scipy.stats has by name, or export the plan's values."
                )
        return super().__reduce__()

    def remarks(self) -> Iterator[str]:
        """Its distribution, with its range if that is finite, and otherwise three quantiles."""
        low, high = self.bounds
        if np.isfinite([low, high]).all():
            spread = f"from {low:.6g} to {high:.6g}"
        else:
            low, median, high = self.to_real([0.05, 0.5, 0.95])
            spread = f"with median {median:.4g} and 90% of its values from {low:.4g} to {high:.4g}"
        named = isinstance(self.distribution, NamedDistribution)
        spread = f"truncated, {spread}" if self._is_truncated else spread
        yield f"follows {self.distribution if named else 'its distribution'}, {spread}"
        if self.invertible:
            yield "is cut into cells of equal probability"

    def _to_real(self, points: Floats) -> Floats:
        distribution, (low, high) = self._scipy, self.bounds
        if self._is_truncated:
            _, inverse, start, end = self._kept_part(distribution)
            # At 0 itself, a discrete quantile would be the last value that was cut off.
            quantiles = inverse(start + np.maximum(points, _ROUNDING) * (end - start))
            if ((quantiles < low) | (quantiles > high)).any() and not self.invertible:
                # SciPy may take a probability that close to a jump for the other side of it.
                quantiles = inverse(start + np.clip(points, 1e-9, 1 - 1e-9) * (end - start))
        else:
            quantiles = _quantiles(distribution, points)
        values: Floats = np.clip(quantiles, low, high)  # At 0, a discrete one is under the support.
        if np.isin(points, (0, BELOW_ONE)).any() and self.invertible:
            values[points == 0] = low
            values[(points == BELOW_ONE) & np.isfinite(high)] = high
        why = "has no finite quantile. Scramble or centre the design, so that no coordinate is 0"
        self._refuse(~np.isfinite(values), points, why)
        return values

    def to_unit(self, values: ArrayLike) -> Floats:
        """The distribution function at each value."""
        real, (low, high) = self._numbers(values), self.bounds
        outside = ~((real >= low) & (real <= high))
        self._refuse(outside, real, f"is outside its range, {low:g} to {high:g}")
        return np.clip(self._probabilities(real) + _ROUNDING, 0, BELOW_ONE)

    def coordinates_of(self, values: Floats) -> Floats:
        """Like `to_unit`, but clipped to the range, and never rounded up to a cell's edge."""
        return self._probabilities(np.clip(values, *self.bounds)).clip(2.0**-53, BELOW_ONE)

    def _probabilities(self, real: Floats) -> Floats:
        if not self._is_truncated:
            return np.asarray(self._scipy.cdf(real), np.float64)
        tail, _, start, end = self._kept_part(self._scipy)
        return np.asarray((tail(real) - start) / (end - start), np.float64)
